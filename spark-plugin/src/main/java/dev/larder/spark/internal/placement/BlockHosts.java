package dev.larder.spark.internal.placement;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.larder.spark.internal.digest.Digest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.util.ThreadUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the hosts that have a split's blocks on their disks. Spark's own splits carry them. Iceberg
 * gives only the hosts of a whole task, which depend on how it has packed the files, so the file
 * system is asked about each split of such a task, and the answers are remembered.
 */
public final class BlockHosts {
  private static final Logger LOG = LoggerFactory.getLogger(BlockHosts.class);
  private static final int THREADS = 8;

  /** How long one scan may spend asking. The splits that are left take their tasks' hosts. */
  private static final Duration TIME_LIMIT = Duration.ofSeconds(10);

  private final Supplier<Configuration> conf;

  /**
   * Replicas move only when a disk fails or a balancer runs, and an old answer is merely slower.
   */
  private final Cache<Digest, List<String>> known =
      CacheBuilder.newBuilder().maximumSize(100_000).expireAfterWrite(1, TimeUnit.HOURS).build();

  public BlockHosts(Supplier<Configuration> conf) {
    this.conf = conf;
  }

  /**
   * The hosts that a task prefers without Larder. Iceberg may name executors, which are left out.
   */
  static List<String> ofTask(FilePartition task) {
    return hosts(Stream.of(task.preferredLocations()));
  }

  /** The hosts of each split of these tasks, by the split's identity. */
  IdentityHashMap<PartitionedFile, List<String>> ofSplits(List<FilePartition> tasks) {
    IdentityHashMap<PartitionedFile, List<String>> found = new IdentityHashMap<>();
    List<PartitionedFile> unknown = new ArrayList<>();
    for (FilePartition task : tasks) {
      // Only a task that was given its locations can know more than its splits do.
      List<String> ofTask = task instanceof PlacedPartition ? ofTask(task) : List.of();
      for (PartitionedFile split : task.files()) {
        String[] own = split.locations();
        List<String> hosts = own == null || own.length == 0 ? ofTask : hosts(Stream.of(own));
        if (!ofTask.isEmpty() && task.files().length > 1) {
          List<String> remembered = known.getIfPresent(key(split));
          if (remembered == null) {
            unknown.add(split);
          } else {
            hosts = remembered;
          }
        }
        found.put(split, hosts);
      }
    }
    if (!unknown.isEmpty()) {
      askAll(unknown, found);
    }
    return found;
  }

  private void askAll(
      List<PartitionedFile> splits, IdentityHashMap<PartitionedFile, List<String>> found) {
    List<Callable<List<String>>> calls = new ArrayList<>();
    splits.forEach(split -> calls.add(() -> ask(split)));
    // New threads, so that they act as the calling user.
    ExecutorService threads = ThreadUtils.newDaemonFixedThreadPool(THREADS, "larder-blocks");
    try {
      List<Future<List<String>>> answers =
          threads.invokeAll(calls, TIME_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
      for (int i = 0; i < splits.size(); i++) {
        try {
          found.put(splits.get(i), answers.get(i).get());
        } catch (ExecutionException | CancellationException e) {
          LOG.debug("Larder does not know the replicas of {}", splits.get(i), e);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      threads.shutdownNow();
    }
  }

  private List<String> ask(PartitionedFile split) throws IOException {
    Path file = split.toPath();
    List<String> names = new ArrayList<>();
    for (BlockLocation block :
        file.getFileSystem(conf.get()).getFileBlockLocations(file, split.start(), split.length())) {
      names.addAll(List.of(block.getHosts()));
    }
    List<String> hosts = hosts(names.stream().map(String::intern));
    known.put(key(split), hosts);
    return hosts;
  }

  private static Digest key(PartitionedFile split) {
    return Digest.of(List.of(split.urlEncodedPath(), split.start() + "+" + split.length()));
  }

  /** A file system that has no replicas, such as S3A, names "localhost" for every block. */
  private static List<String> hosts(Stream<String> locations) {
    return locations
        .filter(name -> !name.equals("localhost") && !name.startsWith("executor_"))
        .distinct()
        .toList();
  }
}
