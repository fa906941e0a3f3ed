package dev.larder.internal.store.ledger;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.entry.EntryId;
import dev.larder.internal.posix.DiskSpace;
import dev.larder.internal.store.config.FakeClock;
import dev.larder.internal.store.config.Medium;
import dev.larder.internal.store.config.Owner;
import dev.larder.internal.store.config.PoolSpec;
import dev.larder.internal.store.status.PoolStatus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.Before;
import org.junit.Test;

/** Runs workloads against the ledger, with no files. */
public class AdmissionTest {
  private static final Owner OWNER = Owner.ofUser("a");
  private static final DiskSpace ROOMY = new DiskSpace(1, 1L << 50, 1L << 50, 0, 0, false);
  private static final int SIZE = 100_000;
  private static final int FITS = 1000;

  /** Enough for the history of refusals to have no more room for each than in the largest cache. */
  private static final int MANY = 65_000;

  private Ledger ledger;
  private PoolHandle pool;
  private Reservations reservations;
  private IntUnaryOperator size = key -> SIZE;
  private IntUnaryOperator guess = key -> size.applyAsInt(key);
  private int fills;

  @Before
  public void open() {
    open(FITS);
  }

  private void open(int fits) {
    PoolSpec spec = PoolSpec.plain("main", Medium.DISK, Path.of("/a"), (long) fits * SIZE, 0);
    ledger = new Ledger(List.of(spec), 2_000_000, new FakeClock(), 42);
    pool = ledger.handles().get(0);
    reservations = new Reservations(ledger);
    fills = 0;
    pool.setSpace(ROOMY);
    pool.state = PoolStatus.State.SERVING;
  }

  /** Reads a key as a scan does, and returns whether it hit. */
  private boolean read(int key) {
    EntryName name = new EntryName(OWNER, new EntryId(0, key));
    long now = ledger.clock().epochSeconds();
    if (ledger.use(name, now) != null) {
      return true;
    }
    long guessed = guess.applyAsInt(key) - PoolHandle.FILE_OVERHEAD_BYTES;
    PendingEntry fill =
        reservations.reserve(
            new FillRequest(this, name, null, guessed, Long.MAX_VALUE, null), pool);
    if (fill == null) {
      reservations.recordRefusal(name);
      return false;
    }
    fills++;
    long bytes = size.applyAsInt(key) - PoolHandle.FILE_OVERHEAD_BYTES;
    if (reservations.extend(fill, bytes, bytes)) {
      assertTrue(ledger.usage(pool).usedBytes <= pool.spec().capacityBytes());
      assertTrue(reservations.publish(fill, bytes, now));
    } else {
      ledger.abandon(fill);
    }
    return false;
  }

  private int scan(int first, int count, int passes) {
    int hits = 0;
    for (int pass = 0; pass < passes; pass++) {
      hits = 0;
      for (int key = first; key < first + count; key++) {
        hits += read(key) ? 1 : 0;
      }
    }
    return hits;
  }

  @Test
  public void freeSpaceAdmitsAtOnce() {
    assertEquals(FITS, scan(0, FITS, 2));
  }

  @Test
  public void oneHugeScanLeavesTheHotSet() {
    scan(0, FITS, 3);
    scan(FITS, 200 * FITS, 1);
    assertTrue(scan(0, FITS, 1) >= FITS * 0.99);
  }

  @Test
  public void aCyclicScanOfTwiceTheCapacitySettlesOnOneHalf() {
    assertEquals(FITS, scan(0, 2 * FITS, 50));
    assertEquals(FITS, fills);
  }

  @Test
  public void aCyclicScanSettlesWithMixedSizesAndBadGuesses() {
    size = key -> 1 + Math.floorMod(EntryId.mix(key), 2 * SIZE);
    guess = key -> key % 2 == 0 ? size.applyAsInt(key) / 3 + 1 : size.applyAsInt(key) * 2;
    scan(0, 2 * FITS, 3);
    fills = 0;
    assertTrue(scan(0, 2 * FITS, 40) >= FITS * 0.95);
    assertTrue(fills + " fills", fills <= FITS / 100);
  }

  @Test
  public void aCyclicScanSettlesWhenTasksReorderIt() {
    List<Integer> keys = new ArrayList<>();
    for (int key = 0; key < 2 * FITS; key++) {
      keys.add(key);
    }
    Random random = new Random(1);
    for (int pass = 0; pass < 40; pass++) {
      Collections.shuffle(keys, random);
      keys.forEach(this::read);
    }
    assertTrue(fills + " fills", fills <= FITS * 1.5);
  }

  @Test
  public void aQueryThatReadsAHugeTableSeveralTimesAtOnceTakesOnlyATenth() {
    scan(0, FITS, 3);
    for (int key = FITS; key < 20 * FITS; key += 10) {
      scan(key, 10, 4);
    }
    int hits = scan(0, FITS, 1);
    assertTrue(hits + " hits", hits >= FITS * 0.89);
  }

  @Test
  public void aNewHotSetReplacesAnOldOneOnItsThirdPass() {
    scan(0, FITS, 50);
    assertTrue(scan(FITS, FITS, 4) >= FITS * 0.95);
  }

  /** The number of the first pass over some keys that hits at least so often, up to 40. */
  private int passesUntil(double hits, int first, int count) {
    int passes = 1;
    while (scan(first, count, 1) < hits && passes < 40) {
      passes++;
    }
    return passes;
  }

  @Test
  public void aNewHotSetGetsInAsFastInALargeCacheAsInASmallOne() {
    for (int fits : new int[] {FITS, 500_000}) {
      open(fits);
      scan(0, fits, 6);
      assertEquals("passes at " + fits, 4, passesUntil(fits * 0.95, fits, fits));
    }
  }

  @Test
  public void aLargeCacheResistsAScanAndStillAdaptsAfterIt() {
    open(MANY);
    scan(0, MANY, 3);
    scan(10 * MANY, 8 * MANY, 1);
    assertTrue(scan(0, MANY, 1) >= MANY * 0.99);
    assertEquals(4, passesUntil(MANY * 0.95, MANY, MANY));
  }

  @Test
  public void aCyclicScanOfTwiceALargeCapacitySettlesOnOneHalf() {
    open(MANY);
    assertTrue(scan(0, 2 * MANY, 8) >= MANY * 0.99);
    assertTrue(fills + " fills", fills <= MANY * 1.01);
  }

  @Test
  public void aNewCycleThatIsLongerThanTheHistoryOfRefusalsGetsInToo() {
    open(MANY);
    scan(0, MANY, 6);
    int passes = passesUntil(MANY * 0.9, MANY, 4 * MANY);
    assertTrue(passes + " passes", passes <= 8);
  }

  @Test
  public void aSmallNewHotSetGetsInToo() {
    scan(0, FITS, 50);
    assertEquals(20, scan(FITS, 20, 30));
  }

  @Test
  public void manySmallHotEntriesReplaceAFewHugeColdOnes() {
    size = key -> key < 10 ? FITS * SIZE / 10 : 4000;
    scan(0, 10, 50);
    assertTrue(scan(10, 20_000, 5) >= 20_000 * 0.95);
  }

  @Test
  public void aSkewedWorkloadHitsNearlyAsOftenAsItCould() {
    Random random = new Random(1);
    int hits = 0;
    for (int i = 0; i < 200_000; i++) {
      // Zipf over 100,000 keys: the 1,000 most popular get 60% of the reads.
      hits += read((int) Math.pow(100_000, random.nextDouble())) && i >= 100_000 ? 1 : 0;
    }
    assertTrue(hits + " hits", hits >= 55_000);
  }
}
