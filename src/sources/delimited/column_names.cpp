#include "sources/delimited/column_names.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace poolbench {
namespace {

constexpr std::array<std::pair<Role, std::string_view>, 10> kPlainNames{{
    {Role::kPage,
     "page pages pageid pageno pagenum pagenumber block blockid blockno blocknum blocknumber blkno "
     "relblocknumber objid objectid object key"},
    {Role::kOffset, "offset byteoffset offsetbytes"},
    {Role::kLbn, "lbn lba sector"},
    {Role::kSize, "size length len bytes sizebytes iosize"},
    {Role::kSectors, "sectors nrsector"},
    {Role::kRepeat, "repeat repeats"},
    {Role::kOperation,
     "op operation opcode iotype rw rwbs iswrite write dirty isdirty action type"},
    {Role::kHint, "hint"},
    {Role::kEngineWords, "enginewords"},
    {Role::kVolume,
     "volume volumeid vol device deviceid dev disk diskid disknumber asu lun host hostname file "
     "fileid filename table tableid tablespace relation fork "
     // PostgreSQL, then InnoDB.
     "reltablespace reldatabase relfilenode relfilenumber relforknumber forknum forknumber spcoid "
     "dboid relnumber spcnode dbnode relnode space spaceid"},
}};

// The first row with a word of the name decides: a "time_offset" is a time, a "block_size" a size.
constexpr std::array<std::pair<NameHint, std::string_view>, 15> kNameWords{{
    {NameHint::kHarmless,
     "time timestamp ts tstamp stamp date datetime when clock tick ticks epoch unix vtime atime "
     "mtime latency lat latms duration dur elapsed delay response wait await rt rtt que queue "
     "service svc svctm ttl age ms us ns sec secs second seconds msec usec nsec millis micros "
     "nanos "
     "cycle cycles thread threads tid pid ppid tgid uid cpu core worker process proc comm task "
     "client user session conn connection backend terminal txn tx xid xact trx transaction query "
     "statement lsn seq seqno sequence next hit hits miss cached version ver priority prio pc ip "
     "cost checksum crc note notes comment status error usagecount pinning unnamed"},
    {NameHint::kReadFlag, "isread read reads readonly ro load"},
    {NameHint::kWriteFlag, "iswrite write writes wr dirty dirtied isdirty modified store update"},
    {NameHint::kOperation, "op opcode operation rw dir direction cmd command method syscall"},
    {NameHint::kUnits, "sectors nsectors nsect nsec nlb blocks nblocks nblks blks pages npages"},
    {NameHint::kSize, "size sz length len bytes nbytes iosize"},
    {NameHint::kCount,
     "count cnt repeat repeats repetitions times freq frequency weight accesses references refs "
     "requests ops occurrences"},
    {NameHint::kEnd, "end stop last"},
    {NameHint::kSector, "sector sect lba lbn slba"},
    {NameHint::kOffset, "offset off ofs pos position address addr vaddr paddr start begin"},
    {NameHint::kPage,
     "page pg pgno pageno pageid pagenum vpn pfn block blk blkno blockno blockid blocknum "
     "blocknumber relblocknumber chunk"},
    {NameHint::kVolume,
     "volume vol device dev disk drive lun major minor host hostname server vm file filename path "
     "fd inode ino table tbl rel relation relid relname db database datname schema space "
     "tablespace fork partition shard segment namespace tenant bucket"},
    {NameHint::kKey, "key object obj objid objectid hash url item"},
    {NameHint::kKind, "type kind mode access action event flag flags lock"},
    {NameHint::kHarmless, "row request req label tag phase state"},
}};

// Whole names that the words in them would misjudge.
constexpr std::array<std::pair<NameHint, std::string_view>, 6> kOddNames{{
    {NameHint::kHarmless, "starts ends"},
    {NameHint::kNone, "ns"},
    {NameHint::kCount, "opcount numops nops hitcount"},
    {NameHint::kVolume, "indexid indexname storeid"},
    {NameHint::kSize, "kb kib"},
    {NameHint::kKey, "hashedpathquery hashedhostpathquery"},
}};

}  // namespace

std::string column_key(std::string_view name) {
  std::string key = lower(name);
  std::erase_if(key, [](char letter) {
    return std::string_view(" \t_-.()[]").find(letter) != std::string_view::npos;
  });
  return key;
}

Role role_named(std::string_view name) {
  const std::string key = column_key(name);
  for (const auto& [role, names] : kPlainNames) {
    if (is_among(key, names)) return role;
  }
  return Role::kIgnored;
}

std::uint64_t unit_named(std::string_view name) {
  const Words words = words_in_name(lower(name));
  const auto is_kilo = [](const std::string& word) { return is_among(word, "kb kib kbytes"); };
  return std::ranges::any_of(words, is_kilo) ? 1024 : 1;
}

NameHint hint_of(std::string_view name) {
  if (name.empty() || name == "TIMEs") return NameHint::kHarmless;
  const std::string key = column_key(name);
  for (const auto& [hint, known] : kOddNames) {
    if (is_among(key, known)) return hint;
  }
  Words words = words_in_name(name);
  words.push_back(key);
  const auto has_word_of = [&](std::string_view known) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return is_among(word, known); });
  };
  for (const auto& [hint, known] : kNameWords) {
    if (!has_word_of(known)) continue;
    // "read_offset" and "op_size" say what they measure.
    const bool is_measure =
        has_word_of("offset size length len bytes count sector lba pages blocks blks");
    if (hint >= NameHint::kKind && is_measure) continue;
    return hint == NameHint::kCount && has_word_of("block page sector") ? NameHint::kUnits : hint;
  }
  return NameHint::kNone;
}

}  // namespace poolbench
