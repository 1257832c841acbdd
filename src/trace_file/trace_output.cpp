#include "trace_file/trace_output.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <array>
#include <exception>

#include "output/console.hpp"
#include "output/text_table.hpp"

namespace poolbench {
namespace {

struct Compression {
  std::string_view extension;
  int (*add_filter)(archive*);
};
constexpr std::array<Compression, 4> kCompressions{{{".gz", archive_write_add_filter_gzip},
                                                    {".zst", archive_write_add_filter_zstd},
                                                    {".xz", archive_write_add_filter_xz},
                                                    {".bz2", archive_write_add_filter_bzip2}}};

const Compression* compression_named_by(const std::string& path) {
  for (const Compression& each : kCompressions) {
    if (lower(path).ends_with(each.extension)) return &each;
  }
  return nullptr;
}

void note_losses(const Trace& trace, const std::string& format) {
  Words lost;
  if (trace.writes != 0) lost.push_back(counted(trace.writes, "write"));
  if (trace.hates != 0) lost.push_back(counted(trace.hates, "hint"));
  if (trace.pins != 0) lost.push_back(counted(trace.pins, "pin"));
  if (trace.deletes != 0) lost.push_back(counted(trace.deletes, "delete"));
  if (!trace.names.empty()) lost.emplace_back("the names of pages and volumes");
  if (lost.empty()) return;
  print_note("warning: " + format + " cannot hold " + join(lost) +
             "; every reference becomes a plain read of a page number (text and csv hold it all)");
}

class Compressor {
 public:
  Compressor(const OutputFile& file, const Compression& compression) : file_(file) {
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                              archive_entry_free);
    if (!archive_ || !entry) throw std::bad_alloc();
    check(compression.add_filter(archive_.get()));
    check(archive_write_set_format_raw(archive_.get()));
    // The same trace gives the same file: no time stamp, and no padding to a tape's block.
    archive_write_set_filter_option(archive_.get(), "gzip", "timestamp", nullptr);
    check(archive_write_set_bytes_in_last_block(archive_.get(), 1));
    check(archive_write_open(archive_.get(), this, nullptr, deliver, nullptr));
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    check(archive_write_header(archive_.get(), entry.get()));
  }

  void write(std::string_view bytes) {
    check(archive_write_data(archive_.get(), bytes.data(), bytes.size()));
  }
  void close() { check(archive_write_close(archive_.get())); }

 private:
  static la_ssize_t deliver(archive* /*unused*/, void* owner, const void* bytes, std::size_t size) {
    auto& self = *static_cast<Compressor*>(owner);
    try {
      self.file_.write({static_cast<const char*>(bytes), size});
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= 0) return;
    const char* cause = archive_error_string(archive_.get());
    throw IoError(std::string("cannot compress: ") + (cause != nullptr ? cause : "no cause given"));
  }

  const OutputFile& file_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, decltype(&archive_write_free)> archive_{archive_write_new(),
                                                                   archive_write_free};
};

}  // namespace

std::string without_compression_extension(std::string path) {
  if (const Compression* compression = compression_named_by(path)) {
    path.resize(path.size() - compression->extension.size());
  }
  return path;
}

Words writable_formats() {
  Words names;
  for (const auto& [name, format] : Formats::all()) {
    if (format.write != nullptr) names.push_back(name);
  }
  return names;
}

const FormatEntry& output_format(const std::string& path, const std::string& name) {
  const FormatEntry* chosen = &Formats::find(name.empty() ? "text" : name);
  const std::string plain_path = without_compression_extension(lower(path));
  for (const auto& [key, format] : Formats::all()) {
    for (const std::string& extension : format.extensions) {
      if (name.empty() && plain_path.ends_with(extension)) chosen = &format;
    }
  }
  if (chosen->write != nullptr) return *chosen;
  throw InputError(chosen->description.name + " can be read but not written; give --to " +
                   join(writable_formats(), " or "));
}

void write_trace(const Trace& trace, const FormatEntry& format, const std::string& path) {
  if (format.writes_only_page_numbers) note_losses(trace, format.description.name);
  OutputFile file(path);
  const Compression* compression = compression_named_by(path);
  const auto compressor = compression ? std::make_unique<Compressor>(file, *compression) : nullptr;
  TraceOutput output(
      [&](std::string_view bytes) { compressor ? compressor->write(bytes) : file.write(bytes); });
  format.write(trace, output);
  output.flush();
  if (compressor) compressor->close();
  file.commit();
}

}  // namespace poolbench
