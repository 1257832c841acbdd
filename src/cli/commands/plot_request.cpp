#include "cli/commands/plot_request.hpp"

#include <algorithm>
#include <filesystem>

#include "answers/summary/render.hpp"
#include "os/output_file.hpp"
#include "results/cell_json.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

bool is_from_inspect(const std::string& text) {
  return text.find(R"("top_tenth_share":)") != std::string::npos;
}

}  // namespace

Options PlotRequest::options(const char* output_help, const Options& own) {
  Options all{{"-o,--output", &output_, "FILE", output_help, {}, true},
              {"--title", &title_, "TEXT", "A heading"}};
  all.insert(all.begin() + 1, own.begin(), own.end());
  return study_.options(all);
}

bool PlotRequest::has_inspection() const {
  constexpr std::uintmax_t kLargestInspection = 1U << 16U;
  return std::ranges::any_of(study_.paths(), [](const std::string& path) {
    std::error_code error;  // as for a pipe, which cannot be read twice
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    return !error && size <= kLargestInspection && is_from_inspect(read_text_file(path));
  });
}

void PlotRequest::draw(const Wishes& wishes) {
  check_outputs({output_}, study_.paths());
  const bool is_difference = wishes.value("y", "") == "difference";
  const Study study = study_.read();
  Json request = wishes.at("format") == "html"
                     ? report_json(study, study_.summary_options(), command_line())
                     : plot_json(study, study_.summary_options(), is_difference);
  request["sizes_chosen"] = study_.has_sizes();
  request["filtered"] = study_.has_filter();
  send(std::move(request), wishes);
}

void PlotRequest::draw_inspections(const Wishes& wishes) const {
  check_outputs({output_}, study_.paths());
  if (study_.has_filter()) {
    throw InputError("--trace, --policy and --frames choose among results, not files of inspect");
  }
  Json files = Json::array();
  std::vector<TraceSummary> traces;
  for (const std::string& path : study_.paths()) {
    const std::string text = read_text_file(path);
    const Json file = parse_json(text, path);
    if (!is_from_inspect(text)) {
      throw InputError(path + " is not from 'poolbench inspect --json', as each file of a " +
                       "profile must be");
    }
    traces.push_back(named_trace(file, path + ": "));
    files.push_back({{"path", to_utf8(path)}, {"inspection", file}});
  }
  send({{"titles", titles_of(traces, study_.namings())}, {"inspections", files}}, wishes);
}

void PlotRequest::send(Json request, const Wishes& wishes) const {
  request["title"] = to_utf8(title_);
  request.update(wishes);
  write_file(output_, draw_with_python(request));
}

}  // namespace poolbench
