package dev.larder.internal.store.policy;

import static dev.larder.internal.entry.EntryId.mix;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

/** The size of the history of refusals, and what it keeps as it grows. */
public class RefusalHistoryTest {
  private static long heapAfter(int refusals, int entries, int maxEntries) {
    RefusalHistory history = new RefusalHistory(maxEntries);
    for (int key = 1; key <= refusals; key++) {
      history.record(mix(key), key, 1, 0, entries);
    }
    return history.heapBytes();
  }

  @Test
  public void itGrowsOnlyWithTheRefusalsAndWithTheCache() {
    assertEquals(1 << 20, heapAfter(1000, 2_000_000, 2_000_000));
    assertEquals(1 << 20, heapAfter(500_000, 1000, 2_000_000));
    assertEquals(4 << 20, heapAfter(500_000, 100_000, 2_000_000));
    assertEquals(32 * 100_000, heapAfter(500_000, 100_000, 100_000));
  }

  @Test
  public void timesAndSizesSurviveGrowthAndTheWrapOf32Bits() {
    RefusalHistory history = new RefusalHistory(100_000);
    long start = (1L << 32) - 50;
    history.record(mix(-1), start, 10, 5L << 30, 100_000);
    history.record(mix(-1), start + 9, 10, 1, 100_000);
    assertEquals(0, history.beforeLast(mix(-1), start + 9));
    assertFalse(history.anyBefore(mix(-1), start + 9, 10));
    assertTrue(history.anyBefore(mix(-1), start + 60, 10));
    history.record(mix(-1), start + 100, 10, 0, 100_000);
    for (int key = 1; key <= 70_000; key++) {
      history.record(mix(key), start + 100 + key, 10, 0, 100_000);
    }
    assertEquals(start, history.beforeLast(mix(-1), start + 80_000));
    assertEquals(5L << 30, history.knownBytes(mix(-1)));
  }
}
