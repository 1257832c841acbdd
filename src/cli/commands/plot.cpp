#include <algorithm>

#include "base/spec.hpp"
#include "cli/commands/plot_request.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

class PlotCommand final : public Command {
 public:
  Options options() override {
    return common_.options(
        "A .svg, .png or .pdf file; - is standard output",
        {{"--kind",
          &kind_,
          "",
          "What to draw; auto chooses what suits the results",
          {"auto", "box", "curve", "bars", "heatmap", "time", "latency", "throughput", "tail", "io",
           "sweep", "trace", "why", "profile", "advice"}},
         {"--y",
          &y_,
          "",
          "What to measure; difference is the hit ratio less that of --against",
          {"hit-ratio", "miss-ratio", "difference"}},
         {"--log", &is_log_, "", "Draw that on a log scale"},
         {"--x", &x_, "", "The unit of pool sizes", {"frames", "bytes"}},
         {"--parameter", &parameter_, "NAME",
          "What a sweep varies, as in crp, zipf:theta or hint-noise. Default: what has most "
          "values"},
         {"--width", &width_, "LENGTH", "The exact width, as in 3.3in, 85mm or 240pt"},
         {"--font-size", &font_size_, "POINTS", "Of labels; the other lettering keeps in step"},
         {"--label", &labels_, "SPEC=NAME", "What to call a policy; may repeat"},
         {"--no-footnotes", &lacks_footnotes_, "", "Print them for a caption, and leave them out"},
         {"--to", &format_, "", "The format, where the file's name does not tell", formats_}});
  }

  int execute(Options& /*parsed*/) override {
    if (!parameter_.empty() && kind_ == "auto") kind_ = "sweep";
    if (!parameter_.empty() && kind_ != "sweep") {
      throw InputError("--parameter goes only with --kind sweep");
    }
    if (kind_ == "auto" && common_.has_inspection()) kind_ = "profile";
    check_axes();
    const PlotRequest::Wishes wishes{
        {"format", format_.empty() ? format_by_name() : format_},
        {"kind", kind_},
        {"y", y_},
        {"x", x_},
        {"scale", is_log_ ? "log" : "linear"},
        {"parameter", to_utf8(lower(parameter_))},
        {"width", width_.empty() ? Json() : Json(inches())},
        {"font_size", parse_value(font_size_, real("--font-size", 0, 4, 32, ""))},
        {"labels", words_json(labels_)},
        {"has_footnotes", !lacks_footnotes_}};
    if (kind_ == "profile") {
      common_.draw_inspections(wishes);
    } else {
      common_.draw(wishes);
    }
    return kExitSuccess;
  }

 private:
  void require_kind(const std::string& option, const Words& kinds) const {
    if (kind_ == "auto" || std::ranges::count(kinds, kind_) != 0) return;
    throw InputError(option + " does not go with --kind " + kind_ + ", only with " + join(kinds));
  }

  void check_axes() const {
    if (y_ != "hit-ratio") require_kind("--y", {"curve", "time", "sweep", "bars", "heatmap"});
    if (is_log_) require_kind("--log", {"curve", "time", "sweep"});
    if (x_ != "frames") {
      require_kind("--x", {"curve", "time", "sweep", "bars", "heatmap", "io", "latency",
                           "throughput", "tail"});
    }
    if (is_log_ && y_ == "difference") {
      throw InputError("--log does not go with --y difference, which can be 0 or less");
    }
  }

  [[nodiscard]] double inches() const {
    for (const auto& [unit, in_an_inch] : {std::pair("in", 1.0), std::pair("mm", 25.4),
                                           std::pair("cm", 2.54), std::pair("pt", 72.0)}) {
      if (!lower(width_).ends_with(unit)) continue;
      const double width =
          parse_quantity(trim(width_.substr(0, width_.size() - 2))).value_or(0) / in_an_inch;
      if (width >= 1 && width <= 50) return width;
    }
    throw InputError("--width is from 1in to 50in, in in, mm, cm or pt; not " + in_quotes(width_));
  }

  [[nodiscard]] std::string format_by_name() const {
    for (const std::string& format : formats_) {
      if (lower(common_.output()).ends_with("." + format)) return format;
    }
    throw InputError("cannot tell the format of " + in_quotes(common_.output()) +
                     "; end it in .svg, .png or .pdf, or give --to");
  }

  PlotRequest common_;
  Words formats_{"svg", "png", "pdf"};
  std::string kind_ = "auto";
  std::string y_ = "hit-ratio";
  std::string x_ = "frames";
  bool is_log_ = false;
  std::string parameter_;
  std::string format_;
  std::string width_;
  std::string font_size_ = "8";
  Words labels_;
  bool lacks_footnotes_ = false;
};

[[maybe_unused]] const bool kPlotAdded = add_command<PlotCommand>(
    "plot", "Draw results as SVG, PNG or PDF",
    {"plot curve.json -o curve.svg",
     "plot curve.json -o misses.png --y miss-ratio --log --x bytes --name app.trace=Orders",
     "plot results.json -o scan.pdf --kind time --trace flood --policy lru,love-hate",
     "plot curve.json -o paper.pdf --width 85mm --font-size 9 --label lru-k=LRU-2 --no-footnotes"});

}  // namespace
}  // namespace poolbench
