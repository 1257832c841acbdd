// The SQL that looks at a server. It only reads.
#pragma once

#include "record/polls/poll.hpp"
#include "record/postgres/connection.hpp"
#include "record/postgres/server.hpp"

namespace poolbench::postgres {

class Poller {
 public:
  /// Throws InputError, with the SQL for an administrator, if the extension or a right is missing.
  Poller(Connection& connection, const Server& server);

  struct Answer {
    Poll poll;
    double cost = 0;              ///< the seconds that the server took
    bool is_same_server = false;  ///< it has not been restarted, promoted or replaced
  };
  /// Throws IoError.
  Answer poll(Connection& connection) const;
  [[nodiscard]] PageSample sample() const { return sample_; }

 private:
  const Server& server_;
  PageSample sample_;
  std::string sql_;
};

}  // namespace poolbench::postgres
