// embed FILE POLICY [PLUGIN]: writes ten pages through four frames, and reads one back.
#include <poolbench/buffer_pool.hpp>
#include <poolbench/file_storage.hpp>

#include <iostream>

int main(int count, char** arguments) try {
  if (count < 3) return 2;
  if (count > 3) poolbench::load_plugin(arguments[3]);
  poolbench::FileStorage storage(arguments[1]);
  poolbench::BufferPool pool(storage, {.frames = 4, .policy = arguments[2]});
  for (int number = 0; number < 10; ++number) {
    poolbench::PageGuard guard = pool.new_page();
    guard.mutable_bytes()[0] = static_cast<std::byte>(100 + number);
  }
  pool.flush_all();
  std::cout << static_cast<int>(pool.fetch(poolbench::PageId{2}).bytes()[0]) << ' '
            << pool.counters().evictions << '\n';
} catch (const poolbench::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
