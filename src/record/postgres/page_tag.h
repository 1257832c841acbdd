// It is C, and needs only the kernel's types, since the BPF programs use it too.
#pragma once

#include <linux/types.h>

/// PostgreSQL's BufferTag.
struct page_tag {
  __u32 tablespace;
  __u32 database;
  __u32 file;
  __u32 fork;
  __u32 block;
};

/// As a block, the one after the file's last. As a fork or file, all of them.
#define TAG_ANY 0xffffffffU
