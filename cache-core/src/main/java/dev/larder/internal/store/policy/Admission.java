package dev.larder.internal.store.policy;

import java.util.function.IntSupplier;

/**
 * Decides whether a new entry is worth more than one that it would evict. It is if either
 *
 * <ul>
 *   <li>it was used at least two more times lately (TinyLFU). One more is not enough: in a cyclic
 *       scan the entry being read is always one use ahead of the one to be read next; or
 *   <li>it was refused on two separate occasions while the other lay unused. Counts fade slowly,
 *       and this lets a new hot set replace an abandoned one on its third pass.
 * </ul>
 *
 * <p>A query that reads a huge table several times at once makes all of it look popular. So entries
 * known from only one such burst evict on credit: a tenth of the pool, which hits earn back.
 *
 * <p>A key is the hash of an entry's name. Time is counted in uses of the cache, so an idle cache
 * forgets nothing. One history serves all pools, so an entry keeps its counts when it moves. Not
 * thread-safe.
 */
public final class Admission {
  private static final int MARGIN = 2;

  /** The bytes that one owner has evicted on credit in one pool, less what hits have repaid. */
  public static final class Debt {
    private long bytes;
  }

  private final FrequencySketch sketch = new FrequencySketch();
  private final RefusalHistory refusals;
  private final IntSupplier cachedEntries;
  private final long capacityBytes;
  private final int maxEntries;
  private long now;
  private double meanClaimBytes;

  public Admission(IntSupplier cachedEntries, long capacityBytes, int maxEntries) {
    this.cachedEntries = cachedEntries;
    this.capacityBytes = capacityBytes;
    this.maxEntries = maxEntries;
    refusals = new RefusalHistory(maxEntries);
  }

  public long now() {
    return now;
  }

  public void recordUse(long key) {
    now++;
    sketch.record(key, entriesWhenFull());
  }

  /**
   * The histories must cover a full cache of the entries being requested, which may be far smaller
   * than those that are cached.
   */
  private long entriesWhenFull() {
    long wouldFit = meanClaimBytes == 0 ? 0 : (long) (capacityBytes / meanClaimBytes);
    return Math.max(cachedEntries.getAsInt(), Math.min(wouldFit, maxEntries));
  }

  public int recentUses(long key) {
    return sketch.estimate(key);
  }

  /** Notes a claim, and returns its size: the client's guess, unless that is known to be low. */
  public long recordClaim(long key, long guessedBytes) {
    long bytes = Math.max(guessedBytes, refusals.knownBytes(key));
    meanClaimBytes += (bytes - meanClaimBytes) / (meanClaimBytes == 0 ? 1 : 64);
    return bytes;
  }

  public void recordRefusal(long key, long knownBytes) {
    refusals.record(key, now, burst(), knownBytes, entriesWhenFull());
  }

  /** Repays debt with a hit, unless the entry's previous use was in the same burst. */
  public void recordHit(long previousUse, long bytes, Debt debt) {
    if (now - previousUse >= burst()) {
      debt.bytes = Math.max(0, debt.bytes - bytes);
    }
  }

  /** Adds what a claim has evicted to its owner's debt, if it evicted on credit. */
  public void recordEviction(long key, long bytes, Debt debt) {
    debt.bytes += needsCredit(key) ? bytes : 0;
  }

  /** Whether a client's claim beats a victim, where its owner may hold up to {@code maxBytes}. */
  public boolean prefersClaim(long key, Debt debt, long maxBytes, long victim, long victimLastUse) {
    return (debt.bytes < maxBytes / 10 || !needsCredit(key))
        && prefers(key, refusals.beforeLast(key, now), victim, victimLastUse);
  }

  /** Whether an entry is used more than a victim, or was known to be wanted after its last use. */
  public boolean prefers(long key, long wantedAt, long victim, long victimLastUse) {
    return recentUses(key) >= recentUses(victim) + MARGIN || wantedAt > victimLastUse;
  }

  private boolean needsCredit(long key) {
    return !refusals.anyBefore(key, now, burst());
  }

  /** Uses of a key that are closer together than this count as one occasion. */
  private long burst() {
    return 1L + cachedEntries.getAsInt() / 4;
  }
}
