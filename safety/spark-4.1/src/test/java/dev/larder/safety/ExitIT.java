package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.junit.Test;

/** An application ends properly, although it leaves fills behind whose source never answers. */
public class ExitIT {
  private static final String ABANDONED = "the fills were pending";

  @Test
  public void withoutStopItEndsWithinHadoopsLimitForAHookWhateverTheSetting() throws Exception {
    check("return", "10m");
  }

  @Test
  public void stopDoesNotWaitForAReadThatHangs() throws Exception {
    check("stop", "1s");
  }

  private static void check(String ending, String timeout) throws Exception {
    Path events = LocalSpark.newFolder();
    Path log = LocalSpark.newFolder().resolve("log");
    Process application = Jvm.start(log, List.of("-Xmx1g"), ExitIT.class, events, ending, timeout);
    try {
      assertTrue(Files.readString(log), application.waitFor(5, TimeUnit.MINUTES));
    } finally {
      application.destroyForcibly();
    }
    String output = Files.readString(log);
    assertEquals(output, 0, application.exitValue());
    assertTrue(output, output.contains(ABANDONED));
    assertFalse(output, output.contains("TimeoutException"));
    try (Stream<Path> files = Files.walk(events)) {
      List<String> names = files.map(Path::toString).toList();
      assertTrue(names.toString(), names.size() > 1);
      assertFalse(names.toString(), names.stream().anyMatch(name -> name.endsWith(".inprogress")));
    }
  }

  public static void main(String[] args) throws IOException {
    Twins twins =
        new Twins(
            LocalSpark.with(
                Map.of(
                    "spark.eventLog.enabled", "true",
                    "spark.eventLog.dir", args[0],
                    "spark.larder.fill.shutdownTimeout", args[2])));
    Path folder = twins.table("t", "parquet", "SELECT xxhash64(id) AS h, id FROM range(50000)");
    for (int i = 0; i < 10; i++) {
      Files.copy(Twins.dataFile(folder), folder.resolve("copy" + i));
    }
    twins.view("t", "parquet", RemoteFileSystem.uri(folder));
    CountDownLatch hanging = new CountDownLatch(1);
    RemoteFileSystem.beforeRead =
        () -> {
          if (TaskContext.get() == null) {
            hanging.countDown();
            Uninterruptibles.awaitUninterruptibly(new CountDownLatch(1));
          }
        };
    // The query reads one page of each column, and its fills ask the source for the others.
    assertEquals(11, twins.larder.sql("SELECT * FROM t WHERE id = 5").collectAsList().size());
    Uninterruptibles.awaitUninterruptibly(hanging);
    System.out.println(ABANDONED);
    if (args[1].equals("stop")) {
      twins.larder.stop();
    }
  }
}
