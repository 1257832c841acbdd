#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace poolbench {

/// Turns page names, and blocks of volumes, into 64-bit keys. The name "orders:17" is block 17 of
/// the volume "orders", and consecutive blocks get consecutive keys.
class PageNames {
 public:
  /// These throw InputError for a name with control characters.
  std::uint64_t key_of_name(std::string_view name);
  std::uint64_t key_of_block(std::string_view volume, std::uint64_t block);

  /// This object's key for the page that has `key` in `other`.
  std::uint64_t key_from(const PageNames& other, std::uint64_t key);

  /// The names in the layout that docs/formats.md describes.
  [[nodiscard]] std::string bytes() const;
  /// The reverse of bytes(). Throws InputError for data that bytes() could not have produced.
  static PageNames from_bytes(std::string_view bytes);

  [[nodiscard]] bool knows(std::uint64_t key) const;
  [[nodiscard]] bool empty() const { return groups_.empty(); }
  /// Whether all pages came as blocks, not as names, and of one volume.
  [[nodiscard]] bool is_one_volume() const;
  [[nodiscard]] std::uint64_t block_of(std::uint64_t key) const;
  /// A block's volume, or what comes before a name's colon; otherwise empty.
  [[nodiscard]] std::string_view volume_of(std::uint64_t key) const;
  /// The key's name; or its number, if there are no names.
  [[nodiscard]] std::string label(std::uint64_t key) const;

 private:
  // A key's high 32 bits are its group's number, and its low 32 bits are those of the block.
  struct Group {
    std::string name;
    std::uint64_t high_half;  // of the block's number, or kNoBlock for a plain name
    bool operator==(const Group&) const = default;
  };
  struct GroupHash {
    std::size_t operator()(const Group& group) const {
      return std::hash<std::string>{}(group.name) + group.high_half;
    }
  };
  static constexpr std::uint64_t kNoBlock = UINT64_MAX;

  std::uint64_t first_key(std::string_view name, std::uint64_t high_half);

  std::vector<Group> groups_;
  std::unordered_map<Group, std::uint64_t, GroupHash> numbers_;
  std::uint64_t last_used_ = 0;
  bool came_as_names_ = false;
};

}  // namespace poolbench
