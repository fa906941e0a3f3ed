package dev.larder.spark.internal.source;

import java.io.IOException;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.util.ThreadUtils;
import org.jspecify.annotations.Nullable;

/**
 * Asks an object store for the versions of a task's next files side by side, since on a hit that
 * request is all that the task waits for. A request that fails, or whose answer has grown old, is
 * made again in the file's turn. It is for one thread.
 */
final class VersionsAhead implements AutoCloseable {
  /** A task that stops early, as under a LIMIT, has made at most this many requests in vain. */
  static final int MOST_FILES = 8;

  private static final Duration FRESH = Duration.ofSeconds(5);
  private static final ExecutorService THREADS =
      ThreadUtils.newDaemonCachedThreadPool("larder-versions-ahead", 32, 10);

  private final FileLocator locator;
  private final IdentityHashMap<PartitionedFile, Request> requests = new IdentityHashMap<>();

  private record Request(CompletableFuture<SourceConnection> answer, long startNanos) {
    void abandon() {
      // A request that has not begun is never made.
      answer.cancel(false);
      answer.thenAccept(SourceConnection::release).isDone();
    }
  }

  VersionsAhead(FileLocator locator) {
    this.locator = locator;
  }

  /** Starts the requests for those of these splits that are in an object store and have none. */
  void ask(List<PartitionedFile> splits) {
    try {
      for (PartitionedFile split : splits) {
        if (requests.containsKey(split)) {
          continue;
        }
        Path path = split.toPath();
        FileSystem fs = locator.fileSystemOf(split, path);
        if (!ObjectStores.isOne(fs)) {
          return;
        }
        CompletableFuture<SourceConnection> answer = new CompletableFuture<>();
        TaskScope scope = TaskScope.current();
        THREADS.execute(() -> scope.run(() -> connect(fs, path, answer)));
        requests.put(split, new Request(answer, System.nanoTime()));
      }
    } catch (Throwable metAgainInItsTurn) {
      // The splits before it keep their requests.
    }
  }

  /** The connection that was made ahead for a split, which the caller then holds, or null. */
  @Nullable SourceConnection take(PartitionedFile split) {
    Request request = requests.remove(split);
    if (request == null) {
      return null;
    }
    try {
      if (System.nanoTime() - request.startNanos < FRESH.toNanos()) {
        return ObjectStores.await(request.answer);
      }
    } catch (Throwable metAgainInItsTurn) {
      // The caller asks for itself.
    }
    request.abandon();
    return null;
  }

  @Override
  public void close() {
    requests.values().forEach(Request::abandon);
    requests.clear();
  }

  private static void connect(
      FileSystem fs, Path path, CompletableFuture<SourceConnection> answer) {
    try {
      if (!answer.isDone()) {
        SourceConnection connection = new SourceConnection(fs, path);
        if (!answer.complete(connection)) {
          connection.release();
        }
      }
    } catch (IOException | RuntimeException | Error e) {
      answer.completeExceptionally(e);
    }
  }
}
