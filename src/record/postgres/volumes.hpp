#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "record/postgres/page_tag.h"

namespace poolbench::postgres {

/// Where a table or index is stored. The database is 0 for a catalog that all of them share.
struct RelationFile {
  std::uint32_t database = 0;
  std::uint32_t file = 0;
  std::uint32_t tablespace = 0;

  bool operator==(const RelationFile&) const = default;
  bool operator<(const RelationFile& other) const {
    return std::tie(database, file, tablespace) <
           std::tie(other.database, other.file, other.tablespace);
  }
};

/// One fork of one relation's file.
struct Volume {
  RelationFile relation{};
  std::uint32_t fork = 0;

  bool operator<(const Volume& other) const {
    return relation == other.relation ? fork < other.fork : relation < other.relation;
  }
  /// Much as its path in the data directory: "5/16396", "5/16396_vm", "0/1262".
  [[nodiscard]] std::string name() const;
};

/// A block of one of the recording's volumes.
struct Page {
  std::uint32_t volume = 0;
  std::uint32_t block = 0;

  bool operator==(const Page&) const = default;
};

/// Numbers the volumes, and knows which of their pages a trace has used and not yet deleted.
class Volumes {
 public:
  Page page_of(const page_tag& tag);
  void mark_used(Page page);
  /// Forgets that page and all after it in its fork, file or database (see TAG_ANY), and visits
  /// those that were used.
  void drop(const page_tag& first, const std::function<void(Page)>& visit);

  /// Those with a reference, each with its number.
  [[nodiscard]] std::map<Volume, std::uint32_t> referenced() const;
  [[nodiscard]] std::size_t size() const { return uses_.size(); }

 private:
  struct Use {
    bool is_referenced = false;
    std::vector<bool> blocks;
  };

  std::map<Volume, std::uint32_t> numbers_;
  std::vector<Use> uses_;
};

}  // namespace poolbench::postgres
