"""PostgreSQL's buffer manager, as plainly as possible, and random recordings to try it on."""
import random
from dataclasses import dataclass


def ring_size(words, frames):
    """0 where a pool of that size uses no ring."""
    numbers = {word.split("=")[0]: int(word.split("=")[1]) for word in words if "=" in word}
    if not numbers or 0 < numbers.get("table", 0) <= frames // 4:
        return 0
    size = min(numbers.get("ring", 2048 if "load" in numbers else 32), frames // 8)
    return min(size, max(32, frames // numbers["backends"])) if "backends" in numbers else size


@dataclass
class Buffer:
    page: str = ""
    usage: int = 0
    dirty: bool = False
    logged: bool = False


def replay(lines, frames):
    """Gives the misses, the dirty evictions and the final flushes."""
    buffers = [Buffer() for _ in range(frames)]
    rings = {}
    hand = misses = dirty_evictions = 0
    for page, *words in map(str.split, lines):
        at = next((at for at, buffer in enumerate(buffers) if buffer.page == page), None)
        size = ring_size(words, frames)
        if "delete" in words:
            if at is not None:
                buffers[at] = Buffer()
            continue
        if at is None:
            misses += 1
            name = [word for word in words if word.startswith(("scan=", "load=", "vacuum="))]
            ring = rings.setdefault(name[0], []) if size else []
            if size and len(ring) == size:
                oldest = buffers[ring[0]]
                at = ring[0] if oldest.page and oldest.usage <= 1 and not oldest.logged else None
                del ring[0]
            if at is None:
                at = next((at for at, buffer in enumerate(buffers) if not buffer.page), None)
            while at is None:
                if buffers[hand].usage == 0:
                    at = hand
                buffers[hand].usage -= 1
                hand = (hand + 1) % frames
            ring.append(at)
            dirty_evictions += buffers[at].dirty
            buffers[at] = Buffer(page, 1)
        elif "held" in words:
            buffers[at].logged |= "w" in words and "unlogged" not in words
        elif buffers[at].usage < (1 if size else 5):
            buffers[at].usage += 1
        buffers[at].logged |= "logged" in words
        buffers[at].dirty |= "w" in words
    return misses, dirty_evictions, sum(buffer.dirty for buffer in buffers)


def random_recording(seed, length):
    """Three backends, whose steps are interleaved."""
    dice = random.Random(seed)
    ring_ids = iter(range(1, 10**9))

    def backend(number):
        while True:
            for _ in range(dice.randrange(60)):
                page = f"1/1:{int(400 * dice.random() ** 3)}"
                yield [page + dice.choice(["", " miss"]), *[page + " w held"] * dice.randrange(2)]
            ring, pages = next(ring_ids), dice.choice([10, 40, 160])
            task = dice.choice(["scan", "scan", "update", "prune", "unlogged", "vacuum", "load"])
            scan = f"scan={ring} table={pages}" + (" ring=60 backends=9" if ring % 2 else "")
            for block in range(pages):
                page = f"1/{pages}:{block}"
                yield {"scan": [f"{page} {scan}"],
                       "update": [f"{page} {scan}", *[f"{page} w held"] * (block % 3 == 0)],
                       "prune": [f"{page} {'w logged ' * (block % 2)}{scan}"],
                       "unlogged": [f"{page} {scan}", f"{page} w held unlogged"],
                       "vacuum": [f"{page} w vacuum={ring} ring=5"],
                       "load": [f"2/{number}:{block} w new load={ring}"]}[task]
            if task == "load":
                yield [f"2/{number}:{block} delete" for block in range(pages)]

    backends = [backend(number) for number in range(3)]
    lines = []
    while len(lines) < length:
        lines += next(dice.choice(backends))
    return lines
