#pragma once

#include <map>
#include <string>
#include <vector>

#include "record/postgres/connection.hpp"
#include "record/postgres/volumes.hpp"
#include "trace/facts.hpp"

namespace poolbench::postgres {

/// The names of relation files, from the catalogs.
class TableNames {
 public:
  /// Adds those of the connection's database. A file keeps its name once it is dropped.
  void learn(Connection& connection);
  /// That, and those of each other database that has one of the volumes. It notes any that refuse.
  void learn_all(Connection& connection, const std::string& conninfo, const Volumes& volumes);

  /// A name has its database in front only if the volumes are from several.
  [[nodiscard]] std::vector<TableFact> facts(const Volumes& volumes) const;

 private:
  std::map<RelationFile, std::string> tables_;
  std::map<std::uint32_t, std::string> databases_;
};

}  // namespace poolbench::postgres
