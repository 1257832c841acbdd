#include "trace/page_keys.hpp"

namespace poolbench {

SpooledKeys SpooledKeys::of(const PageKeys& keys) {
  SpooledKeys spooled{static_cast<std::uint32_t>(keys.keys.size())};
  spooled.keys.store_all(keys.keys);
  spooled.names.store_all(keys.names.bytes());
  return spooled;
}

PageKeys SpooledKeys::load() const {
  return {keys.load_all<FlatArray<std::uint64_t>>(),
          PageNames::from_bytes(names.load_all<std::string>())};
}

}  // namespace poolbench
