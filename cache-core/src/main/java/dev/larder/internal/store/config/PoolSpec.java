package dev.larder.internal.store.config;

import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.regex.Pattern;

/** One pool, as its administrator describes it. */
public final class PoolSpec {
  /** The largest size: more than any disk, but small enough that sums do not overflow. */
  public static final long MAX_BYTES = 1L << 56;

  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,64}");

  private final String name;
  private final Medium medium;
  private final Path dir;
  private final OptionalInt numaNode;
  private final long capacityBytes;
  private final long reserveBytes;
  private final Strategy strategy;
  private final Content content;
  private final PoolCheck check;

  /**
   * Describes a pool.
   *
   * @param name also names its subfolder, so a pool keeps its entries only while it keeps its name
   * @param dir may hold other people's files, and other pools
   * @param reserveBytes free space to leave on the file system, even if the pool then stays small
   */
  public PoolSpec(
      String name,
      Medium medium,
      Path dir,
      OptionalInt numaNode,
      long capacityBytes,
      long reserveBytes,
      Strategy strategy,
      Content content,
      PoolCheck check) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "A pool is named '" + name + "'; use 1 to 64 letters, digits, '.', '_' and '-'");
    }
    if (capacityBytes < 0 || reserveBytes < 0) {
      throw new IllegalArgumentException(
          String.format(
              "The size of pool %s is %d and its reserve %d; neither may be negative",
              name, capacityBytes, reserveBytes));
    }
    this.name = name;
    this.medium = medium;
    this.dir = dir;
    this.numaNode = numaNode;
    this.capacityBytes = Math.min(capacityBytes, MAX_BYTES);
    this.reserveBytes = Math.min(reserveBytes, MAX_BYTES);
    this.strategy = strategy;
    this.content = content;
    this.check = check;
  }

  /** A pool that is tied to no NUMA node, takes every kind of entry and evicts when it is full. */
  public static PoolSpec plain(
      String name, Medium medium, Path dir, long capacityBytes, long reserveBytes) {
    return new PoolSpec(
        name,
        medium,
        dir,
        OptionalInt.empty(),
        capacityBytes,
        reserveBytes,
        Strategy.EVICT,
        Content.ALL,
        PoolCheck.NONE);
  }

  /** Another pool in the same folder, with this one's medium, NUMA node, reserve and check. */
  public PoolSpec sibling(String name, long capacityBytes, Strategy strategy, Content content) {
    return new PoolSpec(
        name, medium, dir, numaNode, capacityBytes, reserveBytes, strategy, content, check);
  }

  public PoolSpec withReserve(long bytes) {
    return new PoolSpec(
        name, medium, dir, numaNode, capacityBytes, bytes, strategy, content, check);
  }

  public String name() {
    return name;
  }

  public Medium medium() {
    return medium;
  }

  public Path dir() {
    return dir;
  }

  /** The subfolder of {@link #dir} that the pool works in. */
  public Path folder() {
    return dir.toAbsolutePath().resolve("larder-pool-" + name);
  }

  public OptionalInt numaNode() {
    return numaNode;
  }

  public long capacityBytes() {
    return capacityBytes;
  }

  /** Whether the pool has a capacity of its own. If not, only its file system limits it. */
  public boolean isBounded() {
    return capacityBytes < MAX_BYTES;
  }

  public long reserveBytes() {
    return reserveBytes;
  }

  public Strategy strategy() {
    return strategy;
  }

  public Content content() {
    return content;
  }

  public PoolCheck check() {
    return check;
  }

  @Override
  public String toString() {
    return "pool " + name + " in " + dir;
  }
}
