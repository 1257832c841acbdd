"""Built-in policies again, in Python. Between them they use every call and field."""
from poolbench import ALL, NEVER, Hint, Policy, Unit, integer, real


class Ranked(Policy):
    handles_pins = True

    def __init__(self, setup):
        self.keys = [None] * len(self.frames)

    def evict(self, incoming):
        unpinned = (frame for frame in range(len(self.frames)) if not self.frames.pinned(frame))
        return min(unpinned, key=self.key)

    def key(self, frame):
        return self.keys[frame]

    def record_load(self, access):
        self.record_hit(access)

    def remove(self, frame):
        pass


class Cflru(Ranked):
    name = "py-cflru"
    parameters = [real("window", 0.5, 0, 1, "share of the frames")]

    def __init__(self, setup):
        super().__init__(setup)
        self.window = setup.share("window")

    def record_hit(self, access):
        self.keys[access.frame] = access  # kept, so it must not change

    def evict(self, incoming):
        order = sorted(range(len(self.frames)), key=lambda frame: self.keys[frame].time)
        assert all(self.keys[frame].page == self.frames.page(frame) for frame in order)
        clean = [frame for frame in order[:self.window] if not self.frames.dirty(frame)]
        return next(frame for frame in clean + order if not self.frames.pinned(frame))


class Opt(Ranked):
    name = "py-opt"
    reads_future = True

    def record_hit(self, access):
        self.keys[access.frame] = NEVER - access.next_use


class LoveHate(Ranked):
    name = "py-love-hate"
    uses_hints = True
    releases = 0

    def record_load(self, access):
        self.keys[access.frame] = [False, 0]

    def record_unpin(self, frame, dirty, hint):
        self.keys[frame][0] |= hint is Hint.LOVE

    def set_evictable(self, frame, evictable):
        self.releases += 1
        self.keys[frame][1] = self.releases

    def key(self, frame):
        is_loved, released = self.keys[frame]
        return released if is_loved else -released


class Lru2(Ranked):
    """LRU-2, with a limit on its history.

    Only the first line is the summary.
    """
    name = "py-lru-2"
    parameters = [integer("retain", ALL, 0, ALL, "references", Unit.COUNT)]

    def __init__(self, setup):
        super().__init__(setup)
        self.retain = setup.integer("retain")
        self.times = [[] for _ in range(setup.expected_pages)]

    def record_load(self, access):
        times = self.times[access.page]
        if times and access.time - times[-1] > self.retain:
            times.clear()
        self.record_hit(access)

    def record_hit(self, access):
        times = self.times[access.page]
        times[:] = times[-1:] + [access.time]
        self.keys[access.frame] = len(times), times[0]

    def remove(self, frame):
        self.times[self.frames.page(frame)].clear()
