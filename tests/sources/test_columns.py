"""A table's columns are read for what they are, or the user is asked."""
import pytest
from harness import poolbench
from trace_samples import advised, events, inspected, lines, refused, saved


def rows(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize("name, values", [
    ("timestamp", "5 9 7"), ("ts_us", "1024 2048 512"), ("Time (s)", "0.1 0.2 0.3"),
    ("thread_id", "1 2 1"), ("tid", "4096 512 4096"), ("worker", "0 1 0"), ("cpu", "1 0 1"),
    ("latency_ns", "512 1024 77"), ("ResponseTime", "3 1 1"), ("lat", "8 16 8"),
    ("next_access_vtime", "3 -1 -1"), ("hit", "0 0 1"), ("ttl", "60 0 60"),
    ("comment", "a b c"), ("", "0 1 2"), ("step", "1 2 3"), ("share", "0.5 0.25 0.5"),
    ("outcome", "miss miss hit"), ("client_id", "7 8 9"), ("version", "1 1 1")])
def test_columns_that_change_no_count_need_no_flag(name, values):
    for head, pages, expected in [("page", "7 8 7", "7 8 7"), ("key", "a b a", "a b a"),
                                  ("lba,bytes", "8,512 16,512 8,512", "1 2 1")]:
        table = [f"{name},{head}", *map(",".join, zip(values.split(), pages.split()))]
        assert events(lines(table)) == expected.split()


@pytest.mark.parametrize("table, expected", [
    ("key,size,key_size,value_size / a,9000,1,70 / b,4096,1,512", "a, b"),
    ("obj_id,obj_size / 5,4096 / 6,8192 / 5,4096", "5, 6, 5"),
    ("page,size / 5,8192 / 6,8192", "5, 6"),
    ("when,page / noon,5 / night,6 / Total,11", "5, 6"),
    ("page,x / 5,R / 6,W", "5, 6 w"),
    ("page,Zugriff / 5,load / 6,STORE", "5, 6 w"),
    ("lba,sectors,flags / 8,8,RA / 16,8,FWFS / 0,0,FF / 8,8,DS / 8,8,WSM", "1, 2 w, 1 w"),
    ("key,op / a,gets / a,append / a,incr / a,GET_LEASE / a,SET_LEASE / a,DELETE",
     "a, a w, a w, a, a w, a delete"),
    ("page,is_dirty / 5,t / 6,f", "5 w, 6"),
    ("page,repeat / 5,2 / 6,0 / 7,1", "5, 5, 7"),
    ("space_id,page_no / 1,5 / 2,5", "1:5, 2:5"),
    ("SPACE,PAGE_NUMBER,PAGE_TYPE / 1,5,INDEX / 2,5,INODE", "1:5, 2:5"),
    ("POOL_ID,BLOCK_ID,SPACE,PAGE_NUMBER,FIX_COUNT,TABLE_NAME / 0,0,1,5,0,a / 0,1,2,5,3,NULL / "
     "2 rows in set (0.01 sec)", "1:5, 2:5"),
    ("bufferid,relfilenode,relblocknumber,isdirty / 1,9,5,t / 2,,, / 3,8,5,f", "9:5 w, 8:5"),
    ("svctm,key,weight / 5095,1,7000 / 6,2,800 / 70,1,7000", "1, 2, 1"),
    ("spcOid,dbOid,relNumber,forkNum,blockNum / 1,5,9,0,7 / 1,6,9,0,7", "1+5+9+0:7, 1+6+9+0:7"),
    ("# a trace / #Fields: time key op / 1 a get / 2 b set", "a, b w"),
    ("# time,page,op / 1\t5\tr / 2\t6\tw", "5, 6 w"),
    ("# page op / 5 pin / 6 w / 5 unpin", "5 pin, 6 w, 5 unpin"),
    ("key / 00001234 / 1234 / 9f3c00a1 / 9f3c00a2 / 9f3c00a3", "00001234, 1234, 9f3c00a1, "
     "9f3c00a2, 9f3c00a3"),
    ("key / -8123456789 / 7123456789", "'-8123456789', 7123456789"),
    ("Tracing block I/O. Ctrl-C to end. / COMM PID TYPE DEV BLOCK BYTES LATms / "
     "Web Content 7 WS 8,0 16 4096 1.5 / db 8 R 8,0 8 4096 0.1 / Ending tracing...", "2 w, 1"),
])
def test_tables_that_leave_no_doubt(table, expected):
    assert events(rows(table)) == expected.split(", ")


@pytest.mark.parametrize("table, expected", [
    # An offset, or a block, inside an object.
    ("key,pos,nbytes / a,0,8192 / a,4096,1 / b,0,1", "a:0, a:1, a:1, b:0"),
    ("obj_id,offset,size / 1,0,4096 / 1,8192,4096 / 2,0,4096", "1:0, 1:2, 2:0"),
    ("object,chunk_no / a,1 / a,2 / b,1", "a:1, a:2, b:1"),
    ("block_id,x / aa,0 / aa,8192 / bb,0", "aa:0, aa:2, bb:0"),
    # A size.
    ("offset,request_size / 0,8192 / 4096,4096", "0, 1, 1"),
    ("lba,nblocks / 0,16 / 8,8", "0, 1, 1"),
    ("lba,x / 0,16 / 800,8", "0, 1, 100"),
    ("offset,amount / 0,8192 / 4096,4096", "0, 1, 1"),
    ("block,size / 0,8192 / 8,4096", "0, 1, 1"),
    ("page,npages / 5,2 / 9,1", "5, 6, 9"),
    ("block,len / 5,2 / 9,1", "5, 6, 9"),
    ("offset,end / 0,8192 / 4096,8191", "0, 1, 1"),
    ("page,pages_read / 5,2 / 9,1", "5, 6, 9"),
    ("lba,result / 0,8192 / 8,4096", "0, 1, 1"),
    # Units.
    ("OFF_KB,size_kb / 0,8 / 4,4", "0, 1, 1"),
    ("sector,size / 0,16 / 8,8", "0, 1, 1"),
    ("offset,size / 8,4096 / 16,8192 / 8,4096", "1, 2, 3, 1"),
    # A volume.
    ("db,page / 1,5 / 2,5", "1:5, 2:5"),
    ("shard,key / 1,a / 2,a", "1:a, 2:a"),
    ("x,page / 2,5 / 3,5 / 2,6", "2:5, 3:5, 2:6"),
    ("x,page / orders,5 / items,5 / orders,6", "orders:5, items:5, orders:6"),
    ("target,offset / /a,0 / /b,0", "/a:0, /b:0"),
    ("store,page / users,5 / carts,5 / users,6", "users:5, carts:5, users:6"),
    # A repeat count.
    ("page,cnt / 5,2 / 6,1", "5, 5, 6"),
    ("page,x / 5,1 / 6,3 / 7,1", "5, 6, 6, 6, 7"),
    # An operation.
    ("page,is_read / 5,1 / 6,0", "5, 6 w"),
    ("page,modified / 5,1 / 6,0", "5 w, 6"),
    ("page,op / 5,SELECT / 6,UPDATE / 7,DELETE", "5, 6 w, 7 w"),
    ("key,method / a,GET / b,POST / c,HEAD", "a, b w, c"),
    ("page,request / 5,DiskRead / 6,DiskWrite", "5, 6 w"),
    ("page,status / 5,clean / 6,dirty", "5, 6 w"),
    ("page,lock / 5,S / 6,X", "5, 6 w"),
    ("page,reads / 5,1 / 6,0", "5, 6 w"),
    ("page,type,mode / 5,0,W / 6,1,R", "5 w, 6"),
    ("page,type,x / 5,heap,r / 6,index,w", "5, 6 w"),
    # No name that is known, or no header.
    ("when,id / 1,7 / 2,9 / 3,7", "7, 9, 7"),
    ("pc,addr,rw / 1,7ffe1000,R / 2,7ffe1008,W", "524257, 524257 w"),
    ("0.1 R 4096 8192 / 0.2 W 0 4096 / 0.3 R 65536 4096", "1, 2, 0 w, 16"),
    ("1,sda,W,16,8 / 2,sdb,R,16,16 / 3,sda,R,800,8", "sda:2 w, sdb:2, sdb:3, sda:100"),
    ("get 5 / set 6", "5, 6 w"),
])
def test_tables_that_stop_the_run_and_are_then_read_rightly(table, expected):
    assert advised(rows(table)) == expected.split(", ")


@pytest.mark.parametrize("table, answers, expected", [
    ("2,35 / 3,35 / 2,900 / 2,7", "volume page", "2:35, 3:35, 2:900, 2:7"),
    ("1 901 70 / 2 77 1200 / 3 901 70 / 4 5000 70", "page ignore", "901, 77, 901, 5000"),
    ("2 408ed4 / 0 10019d94 / 1 10019d98 / 2 408ed8", "op", "1032, 65561, 65561 w, 1032"),
    ("page,dir / 5,in / 6,out / 7,in", "out", "5, 6 w, 7"),
    ("page,op / 5,fetch / 6,flush", "flush", "5, 6 w"),
    ("page,op / 5,update / 6,select / 7,zap", "update,zap", "5 w, 6, 7 w"),
    ("page,type / 5,heap / 6,index", "none", "5, 6"),
    ("page,freq / 5,2 / 6,1 / 5,2", "ignore", "5, 6, 5"),
    ("page,x / 5,9000 / 6,700 / 5,8000", "ignore", "5, 6, 5"),
])
def test_tables_that_leave_a_blank_to_fill(table, answers, expected):
    assert advised(rows(table), answers=answers) == expected.split(", ")


@pytest.mark.parametrize("columns", ["ignore=cnt", "repeat=none", "ignore=2"])
def test_the_user_may_say_that_a_column_is_nothing(columns):
    assert events(rows("page,cnt / 5,2 / 6,1"), "--columns", columns) == ["5", "6"]


def test_naming_one_column_does_not_settle_another():
    assert "'cnt' may repeat" in refused(rows("id,cnt / 5,2 / 6,1"), "--columns", "page=id")


def test_a_column_that_is_constant_at_first_is_watched():
    found = inspected("x,page\n" + "0,5\n" * 30_000 + "1,5\n")
    assert len(found["warnings"]) == 1 and "'x' first changes on line 30002" in found["warnings"][0]


def test_a_request_is_not_counted_at_each_of_its_stages():
    message = refused(rows("action,rwbs,sector,sectors / Q,R,8,8 / D,R,8,8 / C,R,8,8"))
    assert "stages" in message and "poolbench convert" not in message and "--" not in message


@pytest.mark.parametrize("writes, expected", [
    ("put*", ["putA", "PutB"]), ("0", ["0", "0.0"]), ("1,get", ["1", "get"]), ("p??a", ["putA"])])
def test_writes_names_the_values_and_inspect_shows_them(writes, expected):
    values = ["putA", "PutB", "get", "0", "0.0", "1"]
    found = inspected(lines(["page,op", *(f"5,{each}" for each in values)]), "--writes", writes)
    assert found["writes"] == len(expected)
    assert found["write_values"] == sorted(expected)
    assert found["read_values"] == sorted(set(values) - set(expected))
    shown = poolbench("inspect", "trace", "--writes", writes).stdout
    assert f"writes: {', '.join(sorted(expected))}; reads" in shown


@pytest.mark.parametrize("table, options, note", [
    ("page,op / 5,r / 6,w", "--writes wirte", "no operation matches --writes 'wirte'"),
    ("5 / 6", "--writes 1", "no operation matches"),
    ("page,op / 5,set / 6,put", "--writes put", "'set' is not among --writes"),
    ("page,op / 5,0 / 6,1", "", "took 1 as a write"),
    ("5,r / 6,w", "--columns page=1", "column 2 look like operations"),
    ("8,4096 / 16,8192", "--columns lbn=1,sectors=2", "column 2 look like bytes"),
    ("8,4096 / 16,8192 / 32,4096", "--columns offset=1,size=2", "column 1 look like sectors"),
    ("key,size / a,4096 / b,70000", "", "1 record is larger than a page (up to 68.4 KiB)"),
    ("3212859348 W / 3212859344 R / 3212859340 R", "", "--columns offset=1"),
    ("R:4:14edc0c8 / W:4:14edc0d0 / R:4:14edc0e0", "", "if it holds a byte address"),
    ("hash / 8143eb3d / 9a43eb3d", "", "if it is a header"),
    ("lba,bytes / 8,512 / Possibly lost 12 samples / 8,512 / ^C", "", "lost 12 events"),
    ("R5 / W6 / R5", "", "put a space between"),
    ("3 / 5 R / 6 W / 5 R", "", "--skip-lines 1"),
])
def test_readings_that_may_be_wrong_say_so(table, options, note):
    assert note in poolbench("run", saved(rows(table)), "--engine", "sim", *options.split()).stderr


@pytest.mark.parametrize("target", ["text", "csv"])
def test_hashes_that_are_all_digits_survive_convert(target):
    keys = ["12345678", "012345678", *(f"{at}a3c00f1" for at in range(3)), "9" * 32]
    original = inspected(lines(["key", *keys]))
    assert original["distinct_pages"] == 6
    poolbench("convert", "trace", "--limit", 2, "-o", "copy", "--to", target)
    assert poolbench("convert", "copy", "-o", "-").stdout.splitlines()[-2:] == keys[:2]


def test_a_hash_that_a_spreadsheet_rounded_is_refused():
    assert "spreadsheet" in refused(rows("key / 9f3c00a1d2e4 / 4.41093E+15 / 9f3c00a1d2e5"))


def test_a_repeat_count_has_a_limit():
    assert "2^24" in refused(rows(f"offset,size,repeat / 0,{2**30},{2**20}"))
