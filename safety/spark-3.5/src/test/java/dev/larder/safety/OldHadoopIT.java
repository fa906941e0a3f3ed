package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Twins;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.util.VersionInfo;
import org.junit.Test;

/** Spark 3.5 on a cluster's own Hadoop client, which is older than the one that it comes with. */
public class OldHadoopIT {
  private static final String VERSION = "3.2.4";

  @Test
  public void filesAreCachedAndIndexed() throws Exception {
    String classPath =
        Stream.concat(
                Stream.of(new File("old-hadoop").getAbsolutePath() + "/*"),
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                    .filter(jar -> !jar.contains("/hadoop-client-")))
            .collect(Collectors.joining(File.pathSeparator));
    Path log = LocalSpark.newFolder().resolve("log");
    Process application = Jvm.start(log, List.of("-Xmx1g", "-cp", classPath, getClass().getName()));
    try {
      assertTrue(application.waitFor(5, TimeUnit.MINUTES));
      assertEquals(Files.readString(log), 0, application.exitValue());
    } finally {
      application.destroyForcibly();
    }
  }

  public static void main(String[] args) {
    assertEquals(VERSION, VersionInfo.getVersion());
    assertThrows(
        ClassNotFoundException.class, () -> Class.forName("org.apache.hadoop.fs.EtagSource"));
    try {
      Twins twins = new Twins();
      for (String format : List.of("parquet", "orc")) {
        Path folder = twins.table("t", format, "SELECT id, hash(id) AS h FROM range(50000)");
        twins.served("SELECT sum(id), sum(h) FROM t");
        twins.view("t", format, RemoteFileSystem.uri(folder));
        twins.served("SELECT sum(id), sum(h) FROM t");
        twins.larder.sql("CREATE OINDEX i ON t (id)");
        assertEquals(1, twins.same("SELECT * FROM t WHERE id = 7").metric("larderIndexLookups"));
      }
    } finally {
      LocalSpark.stop();
    }
  }
}
