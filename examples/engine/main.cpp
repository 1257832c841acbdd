// Runs the same day at the bank each time, and writes bank.trace.
#include <iostream>
#include <numeric>
#include <random>

#include "bank.hpp"

int main() {
  constexpr std::uint32_t kAccounts = 20'000;
  constexpr std::size_t kFrames = 200;
  engine::Bank bank;
  engine::Pool loading(kFrames, nullptr);
  for (std::uint32_t account = 0; account < kAccounts; ++account)
    bank.open_account(loading, account, 100);
  loading.flush();

  poolbench_trace* trace = poolbench_trace_open("bank.trace", "bank", engine::kPageSize, kFrames);
  if (trace == nullptr) throw std::runtime_error("cannot write bank.trace");
  for (const engine::Table* table : {&bank.heap, &bank.index}) {
    poolbench_trace_name_table(trace, table->number, table->name);
  }
  engine::Pool pool(kFrames, trace);
  std::mt19937 dice(1);
  const auto busy_account = [&] {
    const std::uint32_t among = dice() % 10 == 0 ? kAccounts : kAccounts / 6;
    return static_cast<std::uint32_t>(dice() % among);
  };
  std::vector<std::uint32_t> accounts(kAccounts);
  std::iota(accounts.begin(), accounts.end(), 0);
  for (int hour = 0; hour < 8; ++hour) {
    for (int transfer = 0; transfer < 2000; ++transfer) {
      const std::uint32_t from = busy_account();
      bank.transfer(pool, from, busy_account(), 5);
    }
    std::vector<std::uint32_t> audited(1500);
    for (std::uint32_t& account : audited) account = dice() % kAccounts;
    bank.total(pool, audited);
  }
  if (bank.total(pool, accounts) != std::int64_t{100} * kAccounts)
    throw std::runtime_error("money was lost");
  pool.flush();
  if (poolbench_trace_close(trace) != 0) throw std::runtime_error("bank.trace was cut short");
  std::cout << pool.misses << " misses and " << pool.write_backs << " write-backs\n";
}
