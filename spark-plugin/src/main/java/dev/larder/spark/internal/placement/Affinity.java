package dev.larder.spark.internal.placement;

import dev.larder.spark.internal.placement.PreferredExecutors.Group;
import dev.larder.spark.internal.placement.Rendezvous.Piece;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/**
 * Sends each split to the executors that had it last time. Spark cuts and packs splits by the
 * cluster's size and the query's filters, so what is hashed is not the split but the region of the
 * file in which its middle lies.
 *
 * <p>Dynamic allocation asks the cluster manager for hosts in proportion to how often the tasks
 * name them. So while executors may still come, a task keeps naming those hosts of its replicas
 * that have none yet, and a scan that needs more executors names no other host.
 */
public final class Affinity {
  /** Spark's largest split and an HDFS block, by default. */
  private static final long REGION_BYTES = 128L << 20;

  private final List<LiveExecutor> live;
  private final Set<String> liveHosts;
  private final long openCostBytes;
  private final BlockHosts blocks;
  private final boolean mayGrow;

  /** The affinity in an application that has all its executors. */
  public Affinity(List<LiveExecutor> live, long openCostBytes) {
    this(live, openCostBytes, new BlockHosts(Configuration::new), false);
  }

  /**
   * The affinity for one scan.
   *
   * @param openCostBytes the cost of opening a file in bytes read, as in Spark's own packing
   * @param mayGrow whether dynamic allocation may bring more executors
   */
  public Affinity(List<LiveExecutor> live, long openCostBytes, BlockHosts blocks, boolean mayGrow) {
    this.live = live;
    liveHosts = live.stream().map(LiveExecutor::host).collect(Collectors.toSet());
    this.openCostBytes = Math.max(1, openCostBytes);
    this.blocks = blocks;
    this.mayGrow = mayGrow;
  }

  /** Keeps Spark's tasks, and sends each to the executors that its largest split prefers. */
  public List<FilePartition> place(List<FilePartition> tasks) {
    return arrange(tasks, false);
  }

  /** Packs the splits anew, so that all those of a task prefer the same executors. */
  public List<FilePartition> regroup(List<FilePartition> tasks) {
    return arrange(tasks, true);
  }

  private List<FilePartition> arrange(List<FilePartition> tasks, boolean mayRegroup) {
    if (tasks.stream().allMatch(task -> task.files().length == 0)
        || !PreferredExecutors.differ(live)) {
      return tasks;
    }
    Set<String> wanted = new HashSet<>();
    if (mayGrow) {
      tasks.forEach(task -> wanted.addAll(BlockHosts.ofTask(task)));
    }
    long present = wanted.stream().filter(liveHosts::contains).count();
    boolean lacksHosts = present < wanted.size();
    // Where no executor is on a host of the data, storage may well be apart from the cluster.
    if (lacksHosts && present > 0 && tasks.size() > PreferredExecutors.slots(live)) {
      // While most hosts are still to come, they decide where a split is cached, as in stock Spark.
      return 2 * present < wanted.size() ? tasks : chooseAmongReplicas(tasks);
    }
    IdentityHashMap<PartitionedFile, List<String>> replicas = blocks.ofSplits(tasks);
    List<FilePartition> placed =
        mayRegroup ? packByNode(tasks, replicas) : sendToNodes(tasks, replicas);
    return lacksHosts
        ? placed.stream().map(task -> withAbsentReplicas(task, replicas)).toList()
        : placed;
  }

  /**
   * Leaves each task one of its replicas' hosts that have executors, and all that have none. It
   * names no executor, since Spark would keep the new ones waiting while a named one has tasks
   * left.
   */
  private List<FilePartition> chooseAmongReplicas(List<FilePartition> tasks) {
    List<Integer> served = new ArrayList<>();
    List<Piece> pieces = new ArrayList<>();
    for (int i = 0; i < tasks.size(); i++) {
      List<String> replicas = BlockHosts.ofTask(tasks.get(i));
      if (replicas.stream().anyMatch(liveHosts::contains)) {
        served.add(i);
        pieces.add(piece(largest(tasks.get(i)), weight(List.of(tasks.get(i).files())), replicas));
      }
    }
    Group[] preferred = PreferredExecutors.of(live, pieces, pieces.size());
    List<FilePartition> placed = new ArrayList<>(tasks);
    for (int i = 0; i < preferred.length; i++) {
      String chosen = preferred[i].host();
      List<String> hosts = new ArrayList<>(pieces.get(i).replicas());
      if (hosts.contains(chosen)) {
        hosts.removeIf(host -> liveHosts.contains(host) && !host.equals(chosen));
        placed.set(served.get(i), at(tasks.get(served.get(i)), hosts));
      }
    }
    return placed;
  }

  private FilePartition withAbsentReplicas(
      FilePartition task, IdentityHashMap<PartitionedFile, List<String>> replicas) {
    if (task.files().length == 0) {
      return task;
    }
    List<String> locations = new ArrayList<>(List.of(task.preferredLocations()));
    replicas.getOrDefault(largest(task), List.of()).stream()
        .filter(host -> !liveHosts.contains(host))
        .forEach(locations::add);
    return at(task, locations);
  }

  private List<FilePartition> sendToNodes(
      List<FilePartition> tasks, IdentityHashMap<PartitionedFile, List<String>> replicas) {
    List<FilePartition> busy = tasks.stream().filter(task -> task.files().length > 0).toList();
    List<Piece> pieces = new ArrayList<>();
    for (FilePartition task : busy) {
      PartitionedFile largest = largest(task);
      pieces.add(
          piece(largest, weight(List.of(task.files())), replicas.getOrDefault(largest, List.of())));
    }
    Group[] preferred = PreferredExecutors.of(live, pieces, busy.size());
    List<FilePartition> placed = new ArrayList<>();
    int next = 0;
    for (FilePartition task : tasks) {
      List<String> locations = task.files().length > 0 ? preferred[next++].locations() : List.of();
      placed.add(at(task, locations));
    }
    return placed;
  }

  private List<FilePartition> packByNode(
      List<FilePartition> tasks, IdentityHashMap<PartitionedFile, List<String>> replicas) {
    List<PartitionedFile> splits = tasks.stream().flatMap(task -> Stream.of(task.files())).toList();
    List<Piece> pieces =
        splits.stream()
            .map(
                split ->
                    piece(split, weight(List.of(split)), replicas.getOrDefault(split, List.of())))
            .toList();
    Group[] preferred = PreferredExecutors.of(live, pieces, tasks.size());
    Map<Group, List<PartitionedFile>> shares = new LinkedHashMap<>();
    for (int i = 0; i < preferred.length; i++) {
      shares.computeIfAbsent(preferred[i], group -> new ArrayList<>()).add(splits.get(i));
    }
    double taskWeight = (double) weight(splits) / tasks.size();
    List<FilePartition> placed = new ArrayList<>();
    shares.forEach((group, share) -> pack(share, group, taskWeight, placed));
    return placed;
  }

  /** Makes tasks of about Spark's size, in whole waves so that none runs alone at the end. */
  private void pack(
      List<PartitionedFile> splits, Group group, double taskWeight, List<FilePartition> placed) {
    double weight = (double) weight(splits);
    double wanted = weight / taskWeight;
    long count =
        wanted <= group.slots()
            ? (long) Math.ceil(wanted)
            : Math.round(wanted / group.slots()) * group.slots();
    int from = 0;
    double packed = 0;
    double step = weight / Math.max(1, count);
    double end = step;
    for (int i = 0; i < splits.size(); i++) {
      packed += weight(splits.subList(i, i + 1));
      if (i + 1 == splits.size() || packed + weight(splits.subList(i + 1, i + 2)) / 2.0 > end) {
        placed.add(
            new PlacedPartition(placed.size(), splits.subList(from, i + 1), group.locations()));
        from = i + 1;
        end += step;
      }
    }
  }

  private long weight(List<PartitionedFile> splits) {
    return splits.stream().mapToLong(split -> split.length() + openCostBytes).sum();
  }

  private static FilePartition at(FilePartition task, List<String> locations) {
    return new PlacedPartition(task.index(), List.of(task.files()), locations);
  }

  private static PartitionedFile largest(FilePartition task) {
    return Collections.max(
        List.of(task.files()), Comparator.comparingLong(PartitionedFile::length));
  }

  private static Piece piece(PartitionedFile split, long weight, List<String> replicas) {
    long region = (split.start() + split.length() / 2) / REGION_BYTES;
    return new Piece(Rendezvous.hash(split.urlEncodedPath() + "#" + region), weight, replicas);
  }
}
