package dev.larder.spark.internal.placement;

import dev.larder.spark.internal.placement.Rendezvous.Piece;
import dev.larder.spark.internal.placement.Rendezvous.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Chooses the executors that each piece of work prefers: first a node, and then one of that node's
 * sockets.
 */
final class PreferredExecutors {
  /** A scan of up to this many tasks for each free slot is quicker without the busy executors. */
  private static final int SHORT_SCAN_WAVES = 4;

  /**
   * Executors that are equally good for a piece.
   *
   * @param locations the executors or their host, as Spark writes preferred locations
   */
  record Group(String host, List<String> locations, int slots) {}

  private PreferredExecutors() {}

  /** Whether it matters which of these executors runs a task. */
  static boolean differ(List<LiveExecutor> live) {
    return live.stream().map(m -> List.of(m.node(), m.location().numaNode())).distinct().count()
        > 1;
  }

  static Group[] of(List<LiveExecutor> all, List<Piece> pieces, int tasks) {
    double taskWeight = pieces.stream().mapToDouble(Piece::weight).sum() / tasks;
    Map<String, List<LiveExecutor>> byHost = group(all, LiveExecutor::host);
    List<List<LiveExecutor>> nodes =
        List.copyOf(group(candidates(all, tasks), LiveExecutor::node).values());
    List<Integer> everyPiece = IntStream.range(0, pieces.size()).boxed().toList();
    List<List<Integer>> onNodes = share(nodes, LiveExecutor::node, everyPiece, pieces, taskWeight);

    Group[] preferred = new Group[pieces.size()];
    // A socket's name has no host in it, so that its rank does not follow from its node's.
    Function<LiveExecutor, String> socket = executor -> "socket " + executor.location().numaNode();
    for (int node = 0; node < nodes.size(); node++) {
      List<List<LiveExecutor>> sockets = List.copyOf(group(nodes.get(node), socket).values());
      List<List<Integer>> onSockets = share(sockets, socket, onNodes.get(node), pieces, taskWeight);
      for (int i = 0; i < sockets.size(); i++) {
        Group group = describe(sockets.get(i), byHost);
        onSockets.get(i).forEach(piece -> preferred[piece] = group);
      }
    }
    return preferred;
  }

  /**
   * The executors to choose from. A short scan leaves out busy ones, and misses rather than waits.
   */
  private static List<LiveExecutor> candidates(List<LiveExecutor> all, int tasks) {
    List<LiveExecutor> free = all.stream().filter(executor -> !executor.isBusy()).toList();
    return tasks <= (long) SHORT_SCAN_WAVES * slots(free) ? free : all;
  }

  /** For each group of executors, the indexes of its pieces. */
  private static List<List<Integer>> share(
      List<List<LiveExecutor>> groups,
      Function<LiveExecutor, String> name,
      List<Integer> indexes,
      List<Piece> pieces,
      double taskWeight) {
    List<Site> sites = new ArrayList<>();
    List<List<Integer>> shares = new ArrayList<>();
    for (List<LiveExecutor> group : groups) {
      sites.add(new Site(name.apply(group.get(0)), group.get(0).host(), slots(group)));
      shares.add(new ArrayList<>());
    }
    int[] chosen = Rendezvous.assign(sites, indexes.stream().map(pieces::get).toList(), taskWeight);
    for (int i = 0; i < chosen.length; i++) {
      shares.get(chosen[i]).add(indexes.get(i));
    }
    return shares;
  }

  /**
   * Names just the host if the group is all its executors, as Spark waits longer for a named
   * executor.
   */
  private static Group describe(List<LiveExecutor> group, Map<String, List<LiveExecutor>> byHost) {
    String host = group.get(0).host();
    return new Group(
        host,
        group.equals(byHost.get(host))
            ? List.of(host)
            : group.stream().map(executor -> "executor_" + host + "_" + executor.id()).toList(),
        slots(group));
  }

  static int slots(List<LiveExecutor> live) {
    return live.stream().mapToInt(LiveExecutor::slots).sum();
  }

  private static Map<String, List<LiveExecutor>> group(
      List<LiveExecutor> live, Function<LiveExecutor, String> key) {
    return live.stream().collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList()));
  }
}
