#include "answers/summary/trace_titles.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "poolbench/error.hpp"
#include "results/field_checker.hpp"

namespace poolbench {
namespace {

using TitleChoices = std::map<std::string, Words>;  // by name, the shortest first

// An ending is a word, so a date or a version stays whole.
std::string without_ending(const std::string& file) {
  const std::size_t dot = file.rfind('.');
  if (dot == std::string::npos || dot == 0) return file;
  const std::string ending = file.substr(dot + 1);
  const auto is_letter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
  const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) != 0; };
  const bool is_word = is_letter(ending[0]) && std::ranges::all_of(ending, is_plain);
  return is_word ? file.substr(0, dot) : file;
}

Words file_titles(const std::string& path) {
  std::size_t start = path.rfind('/') + 1;
  std::string file = path.substr(start);
  if (file.empty()) return {path};
  for (const char* packing : {".gz", ".zst", ".xz", ".bz2", ".lz4", ".zip"}) {
    if (lower(file).ends_with(packing)) file = without_ending(file);
  }
  const std::string stem = without_ending(file);
  Words titles{stem, file};
  for (const std::size_t end = start; start > 1;) {
    start = path.rfind('/', start - 2) + 1;
    titles.push_back(path.substr(start, end - start) + stem);
  }
  titles.push_back(path);
  return titles;
}

// Without the settings that all workloads of its kind share.
Words workload_titles(const std::string& spec, const std::set<std::string>& workloads) {
  Words parts = split(spec, ':');
  const std::string kind = parts.front();
  std::erase_if(parts, [&](const std::string& part) {
    return part != kind && std::ranges::all_of(workloads, [&](const std::string& other) {
             return !(other + ":").starts_with(kind + ":") ||
                    (other + ":").find(":" + part + ":") != std::string::npos;
           });
  });
  return {join(parts, ":"), spec};
}

TraceTitles shortest_titles(TitleChoices choices) {
  for (;;) {
    TraceTitles titles;
    std::map<std::string, std::size_t> uses;
    for (const auto& [name, own] : choices) ++uses[titles[name] = own.front()];
    bool is_settled = true;
    for (auto& named : choices) {
      Words& own = named.second;
      if (uses.at(own.front()) == 1 || own.size() == 1) continue;
      own.erase(own.begin());
      is_settled = false;
    }
    if (is_settled) return titles;
  }
}

// By its whole name, or else by its title, the end of its path or the start of its spec.
std::set<std::string> titles_meant(const std::string& wanted, const TraceTitles& titles,
                                   const std::set<std::string>& workloads) {
  if (titles.contains(wanted)) return {titles.at(wanted)};
  std::set<std::string> meant;
  for (const auto& [name, title] : titles) {
    if (title == wanted) return {title};
    if (workloads.contains(name) ? (name + ":").starts_with(lower(wanted) + ":")
                                 : name.ends_with("/" + wanted)) {
      meant.insert(title);
    }
  }
  return meant;
}

// Either side may hold an equals sign, so the longest start that is a trace is taken.
std::pair<std::string, std::string> old_and_new_title(const std::string& naming,
                                                      const TraceTitles& titles,
                                                      const std::set<std::string>& workloads) {
  const std::string place = "--name " + in_quotes(naming) + ": ";
  for (std::size_t at = naming.rfind('='); at != std::string::npos && at != 0;
       at = naming.rfind('=', at - 1)) {
    const std::set<std::string> meant = titles_meant(naming.substr(0, at), titles, workloads);
    if (meant.empty()) continue;
    if (meant.size() > 1) {
      throw InputError(place + "it fits several traces: " + join({meant.begin(), meant.end()}));
    }
    const std::string title(trim(std::string_view(naming).substr(at + 1)));
    if (title.empty()) throw InputError(place + "the name is empty");
    return {*meant.begin(), title};
  }
  std::set<std::string> known;
  for (const auto& [name, title] : titles) known.insert(title);
  throw InputError(place + "expected TRACE=NAME, where TRACE is one of " +
                   join({known.begin(), known.end()}));
}

TraceTitles default_titles(const std::vector<TraceSummary>& traces,
                           const std::set<std::string>& workloads) {
  std::map<std::pair<std::string, std::string>, std::string> by_file_and_digest;
  std::map<std::string, std::string> first_paths;  // by which each trace was reached
  TitleChoices choices;
  for (const TraceSummary& trace : traces) {
    if (first_paths.contains(trace.name)) continue;
    const std::pair key(trace.name.substr(trace.name.rfind('/') + 1), trace.digest);
    const auto [first, is_new] = by_file_and_digest.try_emplace(key, trace.name);
    first_paths[trace.name] = first->second;
    if (!is_new) continue;
    choices[trace.name] = workloads.contains(trace.name) ? workload_titles(trace.name, workloads)
                                                         : file_titles(trace.name);
  }
  TraceTitles titles = shortest_titles(choices);
  for (const auto& [name, first] : first_paths) titles[name] = titles.at(first);
  return titles;
}

}  // namespace

TraceSummary named_trace(const Json& trace, const std::string& place) {
  FieldChecker(trace, place).require(kText, {"name", "digest"});
  return {.name = trace.at("name").get<std::string>(),
          .digest = trace.at("digest").get<std::string>()};
}

TraceTitles titles_of(const std::vector<TraceSummary>& traces, const Words& namings) {
  std::set<std::string> workloads;
  for (const TraceSummary& trace : traces) {
    if (trace.format == "workload") workloads.insert(trace.name);
  }
  TraceTitles titles = default_titles(traces, workloads);
  std::map<std::string, std::string> new_titles;  // by the default ones
  for (const auto& [name, title] : titles) new_titles[title] = title;
  for (const std::string& naming : namings) {
    const auto [old_title, new_title] = old_and_new_title(to_utf8(naming), titles, workloads);
    new_titles[old_title] = new_title;
  }
  std::set<std::string> taken;
  for (const auto& [old_title, title] : new_titles) {
    if (taken.insert(title).second) continue;
    throw InputError("--name: two traces would be called " + in_quotes(title));
  }
  for (auto& [name, title] : titles) title = new_titles.at(title);
  return titles;
}

}  // namespace poolbench
