package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.util.RpcUtils;
import org.junit.After;
import org.junit.Test;

/** No failure in what only Larder does fails a task. */
public class OwnFailuresTest {
  private static final String ROWS = "SELECT id, id % 1000 AS k FROM range(20000)";
  private static final List<String> QUERIES =
      List.of(
          "SELECT sum(id), max(k) FROM t",
          "SELECT * FROM t WHERE id = 7",
          "SELECT * FROM t WHERE id = -1",
          "SELECT * FROM t LIMIT 3");

  @After
  public void mendTheStore() {
    RemoteFileSystem.beforeStatus = () -> {};
    RemoteFileSystem.aroundCall = () -> {};
  }

  @Test
  public void aSchemeThatAMountTableOverloadsIsCachedInAFewCalls() {
    Path data = LocalSpark.newFolder();
    Twins twins =
        new Twins(
            LocalSpark.with(
                Map.of(
                    "spark.hadoop.fs.mounted.impl",
                    ViewFileSystemOverloadScheme.class.getName(),
                    "spark.hadoop.fs.viewfs.overload.scheme.target.mounted.impl",
                    Mounted.class.getName(),
                    "spark.hadoop.fs.viewfs.mounttable.store.linkFallback",
                    "mounted://store/",
                    "spark.hadoop.fs.viewfs.mounttable.store.link./linked",
                    "mounted://store" + data)));
    twins.stock.sql(ROWS).coalesce(1).write().parquet(data.resolve("t").toString());
    Twins.settle();
    for (String uri : List.of("mounted://store" + data + "/t", "mounted://store/linked/t")) {
      twins.view("t", "parquet", uri);
      twins.served(QUERIES.get(0));
      Mounted.LOOKS.set(0);
      twins.larder.sql(QUERIES.get(0)).collectAsList();
      assertTrue(Mounted.LOOKS + " looks", Mounted.LOOKS.get() > 0 && Mounted.LOOKS.get() <= 6);
    }
    twins.larder.sql("CREATE OINDEX i ON t (id)");
    assertEquals(1, twins.same(QUERIES.get(2)).metric("larderIndexFilesSkipped"));
  }

  @Test
  public void anErrorAtAnyOfLardersLooksCostsOnlyTime() {
    Twins twins = new Twins();
    Path folder = twins.table("t", "parquet", ROWS);
    twins.view("t", "parquet", RemoteFileSystem.uri(folder));
    AtomicInteger thrown = new AtomicInteger();
    for (boolean indexed : new boolean[] {false, true}) {
      for (int sound = 0; sound < 3; sound++) {
        for (String sql : QUERIES) {
          AtomicInteger left = new AtomicInteger(sound);
          twins.forget();
          RemoteFileSystem.beforeStatus =
              () -> {
                if (isCalledBy("SourceStatus") && left.getAndDecrement() <= 0) {
                  throw thrown.incrementAndGet() % 2 == 0 ? new StackOverflowError() : new Error();
                }
              };
          twins.same(sql);
        }
      }
      RemoteFileSystem.beforeStatus = () -> {};
      twins.larder.sql(indexed ? "DROP OINDEX i ON t" : "CREATE OINDEX i ON t (id)");
    }
    assertTrue(thrown + " errors", thrown.get() >= 12);

    thrown.set(0);
    RemoteFileSystem.aroundCall =
        () -> {
          if (isCalledBy("KnownIndexes")) {
            throw new AssertionError("error " + thrown.incrementAndGet());
          }
        };
    twins.served(QUERIES.get(0));
    assertEquals(1, thrown.get());
  }

  @Test(timeout = 100_000)
  public void aDriverThatDoesNotAnswerCostsNothing() {
    LocalSpark.stop();
    Twins twins = new Twins();
    SparkEnv env = SparkEnv.get();
    RpcEndpointRef real = RpcUtils.makeDriverRef(Endpoints.DRIVER, env.conf(), env.rpcEnv());
    env.rpcEnv().stop(real);
    CountDownLatch done = new CountDownLatch(1);
    AtomicInteger unanswered = new AtomicInteger();
    Endpoints.listen(
        env,
        Endpoints.DRIVER,
        message -> {
          unanswered.incrementAndGet();
          Uninterruptibles.awaitUninterruptibly(done);
          return null;
        });
    try {
      for (String format : List.of("parquet", "orc")) {
        twins.table("t", format, ROWS);
        for (String sql : QUERIES) {
          twins.forget();
          twins.warm(sql);
        }
        assertTrue(twins.served(QUERIES.get(0)).metric("larderHits") > 0);
      }
      assertTrue(unanswered.get() > 0);
    } finally {
      done.countDown();
      LocalSpark.stop();
    }
  }

  private static boolean isCalledBy(String className) {
    return StackWalker.getInstance()
        .walk(frames -> frames.anyMatch(frame -> frame.getClassName().endsWith("." + className)));
  }

  /** The local files under a scheme of their own, which the test then overloads. */
  public static final class Mounted extends RawLocalFileSystem {
    static final AtomicInteger LOOKS = new AtomicInteger();

    @Override
    public URI getUri() {
      return URI.create("mounted://store");
    }

    @Override
    public String getScheme() {
      return "mounted";
    }

    @Override
    public FileStatus getFileStatus(org.apache.hadoop.fs.Path path) throws IOException {
      LOOKS.incrementAndGet();
      FileStatus local = super.getFileStatus(path);
      return new FileStatus(
          local.getLen(),
          local.isDirectory(),
          1,
          1 << 27,
          local.getModificationTime(),
          local.getPath());
    }
  }
}
