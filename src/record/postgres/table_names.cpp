#include "record/postgres/table_names.hpp"

#include <set>

#include "os/console.hpp"
#include "poolbench/error.hpp"

namespace poolbench::postgres {
namespace {

// pg_relation_filenode takes no lock, so this waits for nobody. A table's long values count as its.
constexpr const char* kFilesQuery = R"(
  SELECT CASE WHEN c.relisshared THEN 0 ELSE d.oid END, pg_relation_filenode(c.oid),
         CASE c.reltablespace WHEN 0 THEN d.dattablespace ELSE c.reltablespace END,
         CASE WHEN n.nspname IN ('public', 'pg_catalog') THEN '' ELSE n.nspname || '.' END ||
           coalesce(owner.relname || ' (toast)', c.relname)
  FROM pg_class c
  LEFT JOIN pg_index i ON i.indexrelid = c.oid
  LEFT JOIN pg_class owner ON owner.reltoastrelid = coalesce(i.indrelid, c.oid)
  JOIN pg_namespace n ON n.oid = coalesce(owner.relnamespace, c.relnamespace)
  JOIN pg_database d ON d.datname = current_database()
  WHERE pg_relation_filenode(c.oid) IS NOT NULL AND c.relpersistence <> 't')";

std::set<std::uint32_t> databases_of(const Volumes& volumes) {
  std::set<std::uint32_t> databases;
  for (const auto& [volume, number] : volumes.referenced()) {
    if (volume.relation.database != 0) databases.insert(volume.relation.database);
  }
  return databases;
}

}  // namespace

void TableNames::learn(Connection& connection) {
  for (const Words& row : connection.rows("SELECT oid, datname FROM pg_database")) {
    databases_[as_oid(row[0])] = row[1];
  }
  for (const Words& row : connection.rows(kFilesQuery)) {
    tables_[{as_oid(row[0]), as_oid(row[1]), as_oid(row[2])}] = row[3];
  }
}

void TableNames::learn_all(Connection& connection, const std::string& conninfo,
                           const Volumes& volumes) {
  learn(connection);
  const std::set<std::uint32_t> used = databases_of(volumes);
  for (const Words& row : connection.rows(
           "SELECT oid, datname FROM pg_database WHERE datname <> current_database()")) {
    if (!used.contains(as_oid(row[0]))) continue;
    try {
      Connection other(conninfo, row[1]);
      learn(other);
    } catch (const Error& error) {
      print_note("warning: the tables of " + in_quotes(row[1]) + " have no names: " + error.what());
    }
  }
}

std::vector<TableFact> TableNames::facts(const Volumes& volumes) const {
  const bool has_several = databases_of(volumes).size() > 1;
  std::map<std::string, Words> by_name;
  for (const auto& [volume, number] : volumes.referenced()) {
    const auto table = tables_.find(volume.relation);
    const auto database = databases_.find(volume.relation.database);
    std::string name = table != tables_.end() ? table->second : "(dropped or unknown)";
    if (has_several && database != databases_.end()) name.insert(0, database->second + ".");
    by_name[name].push_back(volume.name());
  }
  // A fact is one line, and lines have a limit.
  constexpr std::size_t kVolumesOnLine = 16;
  std::vector<TableFact> facts;
  for (const auto& [name, names] : by_name) {
    for (std::size_t at = 0; at < names.size(); ++at) {
      if (at % kVolumesOnLine == 0) facts.push_back({name});
      facts.back().volumes.push_back(names[at]);
    }
  }
  return facts;
}

}  // namespace poolbench::postgres
