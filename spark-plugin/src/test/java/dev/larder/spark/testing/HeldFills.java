package dev.larder.spark.testing;

import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.larder.spark.LarderPlugin;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.spark.sql.SparkSession;

/** Keeps the executor's fill thread busy until it is closed, so that later fills stay pending. */
public final class HeldFills implements AutoCloseable {
  private final CountDownLatch released = new CountDownLatch(1);

  public HeldFills(SparkSession spark) throws InterruptedException {
    assertTrue(LarderPlugin.awaitFills(60_000));
    Twins twins = new Twins(spark);
    Path folder = twins.table("held", "parquet", "SELECT xxhash64(id) AS h, id FROM range(50000)");
    twins.view("held", "parquet", RemoteFileSystem.uri(folder));
    CountDownLatch holding = new CountDownLatch(1);
    RemoteFileSystem.beforeRead =
        () -> {
          if (Thread.currentThread().getName().equals("larder-fill")) {
            holding.countDown();
            Uninterruptibles.awaitUninterruptibly(released, 10, TimeUnit.MINUTES);
          }
        };
    // The query reads one page of each column, and its fill asks the source for the others.
    twins.larder.sql("SELECT * FROM held WHERE id = 5").collectAsList();
    assertTrue("the fill thread is held", holding.await(60, TimeUnit.SECONDS));
    RemoteFileSystem.beforeRead = () -> {};
  }

  @Override
  public void close() {
    released.countDown();
    assertTrue(LarderPlugin.awaitFills(120_000));
  }
}
