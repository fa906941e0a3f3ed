package dev.larder.spark.internal.rpc;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.spark.rpc.RpcEndpointRef;

/** Everything that the driver and the executors say to each other. */
public sealed interface Message {
  /**
   * An executor has connected to its node's cache. The driver replies once it has taken note.
   *
   * @param cache tells the caches of one host apart
   * @param endpoint where the executor takes the driver's requests
   */
  record Hello(String executor, String host, String cache, RpcEndpointRef endpoint)
      implements Message {}

  /** An executor on a cluster says, as it starts, which cache and which NUMA node it has. */
  record Located(String executor, String cache, String numaNode) implements Message {}

  /**
   * An executor's counters, and its user's share of the node's cache, for the tab in Spark's UI.
   * The reply is the least number of seconds until the next report.
   *
   * @param isLast whether the executor is stopping
   */
  record Counters(String executor, String host, Map<String, Long> values, boolean isLast)
      implements Message {}

  /** An executor has started or stopped having background fills, or is still working on them. */
  record FillsPending(String executor, boolean isPending) implements Message {
    /** A stopping executor repeats this message so often, until its fills are done. */
    public static final Duration REMINDER = Duration.ofMillis(500);
  }

  /** The driver asks for the user's tables that overlap each path. The reply is a JSON array. */
  record ShowTables(List<String> paths) implements Message {}

  /** The driver asks to evict the user's entries under each path. The reply is a JSON array. */
  record EvictPaths(List<String> paths) implements Message {}
}
