package dev.larder.internal.store.ledger;

import static java.util.stream.Collectors.toUnmodifiableList;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.store.config.Owner;
import dev.larder.internal.store.config.PoolSpec;
import dev.larder.internal.store.config.StoreClock;
import dev.larder.internal.store.policy.Admission;
import dev.larder.internal.store.policy.Application;
import dev.larder.internal.store.status.OwnerStatus;
import dev.larder.internal.store.status.PoolStatus;
import dev.larder.internal.store.status.PoolStatus.State;
import dev.larder.internal.store.status.StoreStatus;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Records where every entry is, over all pools, without touching a file. It queues the entries that
 * it removes, and each pool deletes their files later.
 *
 * <p>Its monitor is the only lock in this package, and {@link Reservations} and {@link
 * BulkEviction} take it too. It is never held during I/O, so a pool that hangs delays no other.
 */
public final class Ledger {
  /** Bounds the directory at about 125 MB of the host's heap. */
  private static final int MAX_ENTRIES = 2_000_000;

  /** With 60 bytes in the directory and 32 for refusals, an entry takes under a third of this. */
  private static final int HEAP_BYTES_PER_ENTRY = 300;

  final int maxEntries;
  private final StoreClock clock;
  private final long seed;
  private final List<PoolHandle> handles;

  /** The names of the fills in progress. It changes under the lock, and may be read without. */
  final Set<EntryName> beingFilled = ConcurrentHashMap.newKeySet();

  @GuardedBy("this")
  final List<PoolUsage> pools = new ArrayList<>();

  @GuardedBy("this")
  final Directory directory;

  @GuardedBy("this")
  final Admission admission;

  @GuardedBy("this")
  final IdentityHashMap<Object, Map<Long, PendingEntry>> fillsByClient = new IdentityHashMap<>();

  /** An entry with its slot in the directory, and its table if that has been recorded. */
  public static final class SlotEntry {
    public final int slot;
    public final Entry entry;
    public final @Nullable SourcePath table;

    private SlotEntry(int slot, Entry entry, @Nullable SourcePath table) {
      this.slot = slot;
      this.entry = entry;
      this.table = table;
    }
  }

  public Ledger(List<PoolSpec> specs, int maxEntries, StoreClock clock, long seed) {
    this.maxEntries = maxEntries;
    this.clock = clock;
    this.seed = seed;
    long capacityBytes = 0;
    for (PoolSpec spec : specs) {
      pools.add(new PoolUsage(new PoolHandle(spec, pools.size())));
      capacityBytes += spec.capacityBytes();
    }
    handles = pools.stream().map(pool -> pool.handle).collect(toUnmodifiableList());
    Directory entries = new Directory(seed, maxEntries);
    directory = entries;
    admission = new Admission(entries::size, capacityBytes, maxEntries);
  }

  public static int affordableEntries() {
    return (int) Math.min(MAX_ENTRIES, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_ENTRY);
  }

  public StoreClock clock() {
    return clock;
  }

  public List<PoolHandle> handles() {
    return handles;
  }

  @GuardedBy("this")
  PoolUsage usage(PoolHandle pool) {
    return pools.get(pool.index());
  }

  /** The key by which {@link Admission} knows an entry. */
  long key(EntryName name) {
    return name.hash(seed);
  }

  /** Takes no lock, because clients that wait for a fill poll it. */
  public boolean isFilling(EntryName name) {
    return beingFilled.contains(name);
  }

  /** Counts a use, and returns the entry as it was before that, or null if there is none. */
  public synchronized @Nullable Entry use(EntryName name, long epochSeconds) {
    admission.recordUse(key(name));
    int slot = directory.find(name);
    if (slot == Directory.NONE) {
      return null;
    }
    Entry entry = directory.describe(slot, false);
    admission.recordHit(entry.lastUse, entry.charge, directory.usage(slot).debt);
    directory.touch(slot, admission.now(), epochSeconds);
    return entry;
  }

  public synchronized @Nullable Entry find(EntryName name) {
    int slot = directory.find(name);
    return slot == Directory.NONE ? null : directory.describe(slot, false);
  }

  /** Whether the directory still has an entry in the same folder. */
  synchronized boolean stillHas(Entry entry) {
    Entry now = find(entry.name);
    return now != null
        && now.pool == entry.pool
        && Objects.equals(now.application, entry.application);
  }

  public synchronized void countHit(PoolHandle pool, long bytes) {
    usage(pool).hits++;
    usage(pool).hitBytes += bytes;
  }

  public synchronized void countMiss(PoolHandle pool) {
    usage(pool).misses++;
  }

  /** Adds a file that a recovering pool has found, or has it deleted if it cannot be kept. */
  public synchronized void recover(
      PoolHandle pool,
      EntryName name,
      @Nullable Application application,
      long fileBytes,
      long usedAt) {
    Entry found = Entry.unlisted(pool, name, application);
    if (pool.state() != State.RECOVERING || stillHas(found)) {
      return;
    }
    if (directory.find(name) != Directory.NONE
        || directory.size() + beingFilled.size() >= maxEntries
        || !pool.spec().content().includes(name.id())) {
      usage(pool).removed.add(found);
    } else {
      LruList list = usage(pool).usage(name.owner()).lruList(application);
      directory.add(list, name.id(), pool.charge(fileBytes), 0, usedAt);
    }
  }

  /** Removes an entry wherever it is, also from pools that have not listed it yet. */
  public synchronized void drop(EntryName name, @Nullable Application application) {
    int slot = directory.find(name);
    if (slot != Directory.NONE) {
      remove(slot, false);
    }
    for (PoolUsage pool : pools) {
      if (pool.handle.state() == State.RECOVERING
          && pool.removed.size() < VictimSelection.MAX_VICTIMS) {
        pool.removed.add(Entry.unlisted(pool.handle, name, null));
        if (application != null) {
          pool.removed.add(Entry.unlisted(pool.handle, name, application));
        }
      }
    }
  }

  /** Removes an entry unless it has gone or moved, and returns whether it did. */
  public synchronized boolean removeIfPresent(Entry entry) {
    boolean present = stillHas(entry);
    if (present) {
      remove(directory.find(entry.name), false);
    }
    return present;
  }

  @GuardedBy("this")
  void remove(int slot, boolean demote) {
    directory.usage(slot).pool.removed.add(directory.describe(slot, demote));
    directory.remove(slot);
  }

  @GuardedBy("this")
  void evict(Collection<Integer> slots, boolean demoteIfHot) {
    for (int slot : slots) {
      directory.usage(slot).pool.evictions++;
      remove(slot, demoteIfHot && directory.wasHit(slot));
    }
  }

  public synchronized @Nullable Entry nextRemoved(PoolHandle pool) {
    return usage(pool).removed.poll();
  }

  public synchronized @Nullable PendingEntry nextAbandoned(PoolHandle pool) {
    return usage(pool).abandoned.poll();
  }

  public synchronized boolean hasFilesToDelete(PoolHandle pool) {
    return !usage(pool).removed.isEmpty() || !usage(pool).abandoned.isEmpty();
  }

  /** Ends a fill and frees its reservation. */
  synchronized void release(PendingEntry fill) {
    fill.ended = true;
    beingFilled.remove(fill.request().name);
    fillsByClient.computeIfPresent(
        fill.request().client,
        (client, fills) -> {
          fills.remove(fill.token());
          return fills.isEmpty() ? null : fills;
        });
    fill.usage.resize(fill, 0);
    fill.usage.fills.remove(fill);
    fill.usage.leavePoolIfEmpty();
  }

  /** Gives a fill up and has its file deleted, unless the fill has already ended. */
  public synchronized void abandon(PendingEntry fill) {
    if (!fill.ended) {
      release(fill);
      fill.usage.pool.abandoned.add(fill);
    }
  }

  public synchronized List<PendingEntry> fillsIn(PoolHandle pool) {
    List<PendingEntry> found = new ArrayList<>();
    usage(pool).owners.values().forEach(owner -> found.addAll(owner.fills));
    return found;
  }

  /** The bytes of an owner's entries and reservations, over all pools. */
  public synchronized long bytesOf(Owner owner) {
    long bytes = 0;
    for (PoolUsage pool : pools) {
      OwnerUsage usage = pool.owners.get(owner);
      bytes += usage == null ? 0 : usage.bytes;
    }
    return bytes;
  }

  /** The applications that have transient entries in a pool. */
  public synchronized Set<Application> applicationsIn(PoolHandle pool) {
    Set<Application> applications = new HashSet<>();
    for (LruList list : usage(pool).lruLists()) {
      if (list.application != null) {
        applications.add(list.application);
      }
    }
    return applications;
  }

  /** Lets entries that failed to be promoted to a pool try again. */
  public synchronized void resetPromotionThreshold(PoolHandle pool) {
    usage(pool).promotionThreshold = 0;
  }

  /** All entries have slots below this. */
  public synchronized int slotLimit() {
    return directory.slotLimit();
  }

  /** Lists some owners' entries in a range of slots, so that a long walk can release the lock. */
  public synchronized List<SlotEntry> list(int from, int to, Predicate<Owner> owners) {
    List<SlotEntry> found = new ArrayList<>();
    for (int slot = from; slot < Math.min(to, directory.slotLimit()); slot++) {
      if (directory.isInUse(slot) && owners.test(directory.usage(slot).owner)) {
        found.add(new SlotEntry(slot, directory.describe(slot, false), directory.table(slot)));
      }
    }
    return found;
  }

  /** Records the table of a listed entry, unless the entry has left its slot. */
  public synchronized void setTable(SlotEntry listed, SourcePath table) {
    if (directory.find(listed.entry.name) == listed.slot) {
      directory.setTable(listed.slot, table);
    }
  }

  public synchronized void beginRecovery(PoolHandle pool) {
    setState(pool, State.RECOVERING, "recovering");
  }

  /** Lets a pool that has been listed take entries. Returns false if it was set aside meanwhile. */
  public synchronized boolean endRecovery(PoolHandle pool) {
    if (pool.state() != State.RECOVERING) {
      return false;
    }
    usage(pool).lruLists().forEach(directory::sort);
    setState(pool, State.SERVING, "ok");
    return true;
  }

  /** Forgets a pool's entries and fills, so that other pools can take them. The files stay. */
  public synchronized void setAside(PoolHandle pool, String why) {
    setState(pool, State.SET_ASIDE, why);
    fillsIn(pool).forEach(this::release);
    for (LruList list : usage(pool).lruLists()) {
      while (list.entries > 0) {
        directory.remove(list.oldest);
      }
    }
    usage(pool).removed.clear();
    usage(pool).abandoned.clear();
  }

  @GuardedBy("this")
  private void setState(PoolHandle pool, State state, String health) {
    usage(pool).health = health;
    pool.state = state;
  }

  public synchronized StoreStatus status() {
    List<PoolStatus> statuses = new ArrayList<>();
    Map<Owner, OwnerStatus> owners = new TreeMap<>(Comparator.comparing(Owner::folderName));
    for (PoolUsage pool : pools) {
      statuses.add(pool.status());
      for (OwnerUsage held : pool.owners.values()) {
        owners
            .computeIfAbsent(held.owner, OwnerStatus::new)
            .add(held.bytes, held.entries, held.indexBytes, held.indexEntries);
      }
    }
    return new StoreStatus(statuses, List.copyOf(owners.values()));
  }
}
