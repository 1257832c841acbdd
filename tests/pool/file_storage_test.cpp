// The pool on a real file.
#include "poolbench/file_storage.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/file.hpp"
#include "pool/catalog.hpp"
#include "pool/page_buffer.hpp"
#include "poolbench/buffer_pool.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

std::string text_of(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string content_of(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

// The parameter asks for direct I/O.
class DataFile : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(directory_.data()), nullptr);
    path_ = directory_ + "/pages";
  }
  void TearDown() override { std::filesystem::remove_all(directory_); }

  std::string directory_ = scratch_directory() + "/poolbench-test-XXXXXX";
  std::string path_;
  FileOptions options_{.direct = GetParam()};
};

// A pool on a file, and what each page should hold.
class CheckedFile {
 public:
  CheckedFile(std::string path, FileOptions file_options, PoolOptions pool_options)
      : path_(std::move(path)), file_options_(file_options), options_(std::move(pool_options)) {
    std::filesystem::remove(path_);
    open();
  }

  void use(const Step& step) {
    if (guards_.size() == options_.frames) guards_.erase(guards_.begin());
    const bool is_new = step.page >= pages_.size();
    if (is_new) pages_.emplace_back(file_options_.page_size, '\0');
    PageGuard guard = is_new ? pool_->new_page() : pool_->fetch(PageId{step.page}, step.hint);
    std::string& expected = pages_.at(index(guard.page()));
    require(text_of(guard.bytes()) == expected, "the page is as last written");
    if (step.write) {
      for (const std::size_t at :
           {std::size_t{0}, ++writes_ * 37 % expected.size(), expected.size() - 1}) {
        guard.mutable_bytes()[at] = static_cast<std::byte>(++expected[at]);
      }
    }
    if (step.call == Call::kPin) guards_.push_back(std::move(guard));
  }

  void release_oldest() {
    if (!guards_.empty()) guards_.erase(guards_.begin());
  }

  void flush_and_delete(PageId page) {
    pool_->flush(page);
    if (pool_->pin_count(page) == 0) pool_->delete_page(page);
  }

  void reopen() {
    guards_.clear();
    pool_->flush_all();
    pool_.reset();
    storage_.reset();
    require(content_of(path_) == join(pages_, ""), "page N is at N x the page size");
    open();
    require(pool_->page_count() == pages_.size(), "the pages are counted again");
  }

 private:
  void open() {
    storage_ = std::make_unique<FileStorage>(path_, file_options_);
    pool_ = std::make_unique<BufferPool>(*storage_, options_);
  }

  std::string path_;
  FileOptions file_options_;
  PoolOptions options_;
  std::unique_ptr<FileStorage> storage_;
  std::unique_ptr<BufferPool> pool_;
  std::vector<PageGuard> guards_;
  Words pages_;
  std::size_t writes_ = 0;
};

TEST_P(DataFile, ReturnsTheBytesLastWritten) {
  Words policies = Policies::names();
  std::erase_if(policies,
                [](const auto& name) { return Policies::find(name).description.reads_future; });
  const Shape shape{.cases = GetParam() ? 8 : 60, .most_frames = 10, .steps = 200};
  EXPECT_TRUE(holds_for_scripts(shape, [&](const Script& script) {
    if (!GetParam()) options_.page_size = 512U << (script.seed % 5);
    CheckedFile file(path_, options_,
                     {script.frames, policies[script.seed % policies.size()], script.page_table()});
    for (const Step& step : script.steps) {
      switch (step.call) {
        case Call::kUnpin: file.release_oldest(); break;
        case Call::kDelete: file.flush_and_delete(PageId{step.page}); break;
        case Call::kFlushAll: file.reopen(); break;
        default: file.use(step);
      }
    }
    file.reopen();
  }));
}

TEST_P(DataFile, ALastPageCutShortReadsAsZeroFilled) {
  std::ofstream(path_) << std::string(4096, 'a') << "tail";
  FileStorage storage(path_, options_);
  BufferPool pool(storage, {.frames = 1});
  EXPECT_EQ(pool.page_count(), 2U);
  EXPECT_EQ(text_of(pool.fetch(PageId{0}).bytes()), std::string(4096, 'a'));
  EXPECT_EQ(text_of(pool.fetch(PageId{1}).bytes()), "tail" + std::string(4092, '\0'));
  EXPECT_EQ(pool.new_page().page(), PageId{2});
}

TEST_P(DataFile, APagePastTheEndIsAnError) {
  std::ofstream(path_) << std::string(4096, 'a');
  FileStorage storage(path_, options_);
  const PageBuffer buffer(1, 4096);
  EXPECT_EQ(message_of<IoError>([&] { storage.read(PageId{1}, buffer.pages(0)); }),
            "page 1 is past the end of " + path_);
}

TEST_P(DataFile, OffsetsPassFourGibibytes) {
  constexpr PageId kFar{(1U << 20U) + 1};
  FileStorage storage(path_, options_);
  const PageBuffer buffer(2, 4096);
  buffer.pages(0)[0] = std::byte{7};
  storage.write(kFar, buffer.pages(0));  // a sparse file
  EXPECT_EQ(storage.page_count(), index(kFar) + 1);
  storage.read(kFar, buffer.pages(1));
  EXPECT_EQ(buffer.pages(1)[0], std::byte{7});
}

TEST_P(DataFile, IsDirectExactlyWhenAskedAndGranted) {
  const FileStorage storage(path_, options_);
  int descriptors = 0;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(entry.path(), path_, ignored)) continue;
    ++descriptors;
    const int flags = fcntl(std::stoi(entry.path().filename()), F_GETFL);
    EXPECT_EQ(storage.is_direct(), (flags & O_DIRECT) != 0);
  }
  EXPECT_EQ(descriptors, 1);

  const int probe = open(path_.c_str(), O_RDWR | O_DIRECT);
  const File closes_probe(probe, path_);
  const bool is_offered =
      probe >= 0 && pwrite(probe, PageBuffer(1, 4096).pages(0).data(), 4096, 0) > 0;
  EXPECT_EQ(storage.is_direct(), GetParam() && is_offered && !storage.is_memory_backed());
}

TEST_P(DataFile, ATemporaryOneHasNoName) {
  const auto storage = FileStorage::temporary(directory_, options_);
  storage->write(PageId{0}, PageBuffer(3, 4096).pages(0, 3));
  EXPECT_EQ(storage->page_count(), 3U);
  EXPECT_TRUE(std::filesystem::is_empty(directory_));
}

TEST_P(DataFile, BadArgumentsCreateNothing) {
  for (const std::size_t size : {0, 256, 4095, 32 << 20}) {
    EXPECT_THROW(FileStorage(path_, {size, GetParam()}), InputError) << size;
  }
  EXPECT_EQ(message_of<IoError>([&] { FileStorage(path_ + "/below", options_); }),
            "cannot open " + path_ + "/below: No such file or directory");
  EXPECT_THROW(FileStorage::temporary(path_, options_), IoError);
  EXPECT_TRUE(std::filesystem::is_empty(directory_));
}

INSTANTIATE_TEST_SUITE_P(Io, DataFile, testing::Bool(),
                         [](const auto& mode) { return mode.param ? "direct" : "buffered"; });

// A pipe cannot be synced, so the refusal shows that the kernel was asked.
TEST_P(DataFile, SyncReachesTheKernel) {
  ASSERT_EQ(mkfifo(path_.c_str(), 0600), 0);
  FileStorage storage(path_, {.direct = false});
  EXPECT_EQ(message_of<IoError>([&] { storage.sync(); }),
            "cannot sync " + path_ + ": Invalid argument");
}

}  // namespace
}  // namespace poolbench::test
