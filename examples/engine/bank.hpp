// Accounts in a heap, and a hash index from an account's number to its row.
#pragma once

#include <algorithm>

#include "pool.hpp"

namespace engine {

class Bank {
 public:
  void open_account(Pool& pool, std::uint32_t account, std::int64_t balance) {
    Pool::Guard guard = pool.fetch(index, bucket_of(account));
    auto& bucket = guard.write<Bucket>();
    bucket.entries.at(bucket.count++) = {account, rows_};
    pool.fetch(heap, rows_ / kRowsOnPage).write<Rows>()[rows_ % kRowsOnPage] = {balance};
    ++rows_;
  }

  void transfer(Pool& pool, std::uint32_t from, std::uint32_t to, std::int64_t amount) {
    const std::uint32_t payer = row_of(pool, from);
    const std::uint32_t payee = row_of(pool, to);
    Pool::Guard paying = pool.fetch(heap, payer / kRowsOnPage);
    Pool::Guard paid = pool.fetch(heap, payee / kRowsOnPage);
    paying.write<Rows>()[payer % kRowsOnPage].balance -= amount;
    paid.write<Rows>()[payee % kRowsOnPage].balance += amount;
  }

  std::int64_t total(Pool& pool, const std::vector<std::uint32_t>& accounts) const {
    std::vector<std::uint32_t> rows(accounts.size());
    std::ranges::transform(accounts, rows.begin(), [&](auto each) { return row_of(pool, each); });
    std::ranges::sort(rows);  // so that each page is read once
    std::int64_t sum = 0;
    for (const std::uint32_t row : rows) {
      sum += pool.fetch(heap, row / kRowsOnPage).read<Rows>()[row % kRowsOnPage].balance;
    }
    return sum;
  }

  const Table heap{1, "accounts"};
  const Table index{2, "accounts_by_number"};

 private:
  static constexpr std::uint32_t kBuckets = 64;
  static constexpr std::uint32_t kRowsOnPage = 32;
  struct Row {
    std::int64_t balance = 0;
    std::array<char, kPageSize / kRowsOnPage - 8> owner{};
  };
  using Rows = std::array<Row, kRowsOnPage>;
  struct Entry {
    std::uint32_t account;
    std::uint32_t row;
  };
  struct Bucket {
    std::uint32_t count;
    std::array<Entry, kPageSize / sizeof(Entry) - 1> entries;
  };

  static std::uint32_t bucket_of(std::uint32_t account) { return account % kBuckets; }

  std::uint32_t row_of(Pool& pool, std::uint32_t account) const {
    const Pool::Guard guard = pool.fetch(index, bucket_of(account));
    const auto& bucket = guard.read<Bucket>();
    for (std::uint32_t at = 0; at < bucket.count; ++at) {
      if (bucket.entries[at].account == account) return bucket.entries[at].row;
    }
    throw std::runtime_error("no such account");
  }

  std::uint32_t rows_ = 0;
};

}  // namespace engine
