package dev.larder.internal.store.policy;

import dev.larder.internal.entry.EntryId;

/**
 * Remembers, for entries that were refused, the times of the last two refusals and the largest
 * known size. A new hot set gets in only if its refusals are remembered from one pass to the next,
 * so the table grows with the refusals, to two records or more for each entry that the cache holds.
 *
 * <p>A key's record lies anywhere in one bucket, and a full bucket forgets its oldest refusal. That
 * alone would forget all of a cycle that is longer than the table. So a few places in each bucket
 * are only seldom given to a newcomer, and keep a sample for much longer.
 *
 * <p>A record takes 16 bytes, with 32 bits of the key and of each time. A key is thus mistaken for
 * another once in some hundreds of times, which can only admit an entry early. Not thread-safe.
 */
final class RefusalHistory {
  private static final int WAYS = 32;
  private static final int LASTING_WAYS = 6;
  private static final int ONE_LASTING_IN = 16;
  private static final int MIN_RECORDS = 1 << 16;
  private static final int RECORDS_PER_ENTRY = 2;
  private static final int SIZE_UNIT = 512;
  private static final int NONE = -1;

  private final int maxRecords;

  /** Zero marks a free place. */
  private int[] tags = new int[MIN_RECORDS];

  private int[] latest = new int[MIN_RECORDS];

  /** How long before the latest refusal the previous one was, or 0 if there was none. */
  private int[] interval = new int[MIN_RECORDS];

  private int[] sizeUnits = new int[MIN_RECORDS];
  private int records;

  RefusalHistory(int maxEntries) {
    maxRecords = (int) Math.min(1 << 30, (long) maxEntries * RECORDS_PER_ENTRY / WAYS * WAYS);
  }

  /**
   * Notes a refusal. One that comes within {@code gap} of the last is part of the same burst.
   *
   * @param entries about how many the cache has room for
   */
  void record(long hash, long now, long gap, long knownBytes, long entries) {
    int slot = find(hash);
    if (slot == NONE) {
      if (records > tags.length / 2
          && tags.length < Math.min(maxRecords, entries * RECORDS_PER_ENTRY)) {
        grow();
      }
      slot = freeSlot(tag(hash));
      records += slot == NONE ? 0 : 1;
      slot = slot == NONE ? oldestSlot(hash, now) : slot;
      set(slot, tag(hash), (int) now, 0, 0);
    } else if (age(slot, now) >= gap) {
      interval[slot] = saturated(age(slot, now));
      latest[slot] = (int) now;
    }
    sizeUnits[slot] =
        Math.max(sizeUnits[slot], saturated((knownBytes + SIZE_UNIT - 1) / SIZE_UNIT));
  }

  /** The time of the refusal before last, or 0. */
  long beforeLast(long hash, long now) {
    int slot = find(hash);
    return slot == NONE || interval[slot] == 0 ? 0 : now - age(slot, now) - interval[slot];
  }

  /** Whether there was a refusal in an earlier burst, or at least {@code gap} ago. */
  boolean anyBefore(long hash, long now, long gap) {
    int slot = find(hash);
    return slot != NONE && (interval[slot] != 0 || age(slot, now) >= gap);
  }

  /** The size that an earlier fill had reached when it was stopped, or 0. */
  long knownBytes(long hash) {
    int slot = find(hash);
    return slot == NONE ? 0 : (long) sizeUnits[slot] * SIZE_UNIT;
  }

  /** The heap that the table takes. */
  long heapBytes() {
    return 4L * Integer.BYTES * tags.length;
  }

  private int find(long hash) {
    return slotWith(tag(hash), firstSlot(tag(hash)));
  }

  private int freeSlot(int tag) {
    return slotWith(0, firstSlot(tag));
  }

  private int slotWith(int tag, int first) {
    for (int slot = first; slot < first + WAYS; slot++) {
      if (tags[slot] == tag) {
        return slot;
      }
    }
    return NONE;
  }

  private int oldestSlot(long hash, long now) {
    int first = firstSlot(tag(hash));
    int firstLasting = first + WAYS - LASTING_WAYS;
    boolean lasts = EntryId.mix(hash + now) % ONE_LASTING_IN == 0;
    int oldest = lasts ? firstLasting : first;
    int end = lasts ? first + WAYS : firstLasting;
    for (int slot = oldest + 1; slot < end; slot++) {
      oldest = age(slot, now) > age(oldest, now) ? slot : oldest;
    }
    return oldest;
  }

  private void grow() {
    int[] oldTags = tags;
    int[] oldLatest = latest;
    int[] oldInterval = interval;
    int[] oldSizeUnits = sizeUnits;
    int length = Math.min(maxRecords, 2 * tags.length);
    // Nothing is replaced before all four exist, in case the heap runs out.
    int[][] wider = new int[4][length];
    tags = wider[0];
    latest = wider[1];
    interval = wider[2];
    sizeUnits = wider[3];
    records = 0;
    for (int old = 0; old < oldTags.length; old++) {
      int slot = oldTags[old] == 0 ? NONE : freeSlot(oldTags[old]);
      if (slot != NONE) {
        set(slot, oldTags[old], oldLatest[old], oldInterval[old], oldSizeUnits[old]);
        records++;
      }
    }
  }

  private void set(int slot, int tag, int time, int sincePrevious, int size) {
    tags[slot] = tag;
    latest[slot] = time;
    interval[slot] = sincePrevious;
    sizeUnits[slot] = size;
  }

  private long age(int slot, long now) {
    return Integer.toUnsignedLong((int) now - latest[slot]);
  }

  /** The bucket follows from the tag alone, so that growing needs no more of the key. */
  private int firstSlot(int tag) {
    return (int) ((Integer.toUnsignedLong(tag) * (tags.length / WAYS)) >>> 32) * WAYS;
  }

  private static int tag(long hash) {
    int tag = (int) (hash >>> 32);
    return tag == 0 ? 1 : tag;
  }

  private static int saturated(long value) {
    return (int) Math.min(value, Integer.MAX_VALUE);
  }
}
