package dev.larder.spark;

import static org.junit.Assert.assertTrue;

import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.posix.Posix;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.stream.Stream;
import org.junit.After;
import org.junit.Test;

/**
 * A cache that an earlier release filled still serves: fibers, footers and raw bytes, under the
 * same keys. The files in {@code entry-format-1} must never be made again. A key has Spark's
 * version, so each version has a folder, and {@code -Dlarder.rewrite} adds one that is missing.
 */
public class StoredEntriesTest {
  private static final String SAMPLES = "src/test/resources/entry-format-1";

  /** In the source tree, however far below it the tests run. */
  private static final Path STORED =
      Stream.iterate(Path.of("").toAbsolutePath(), Objects::nonNull, Path::getParent)
          .map(folder -> folder.resolve(SAMPLES))
          .filter(Files::isDirectory)
          .findFirst()
          .orElseThrow();

  private static final String ROWS =
      "SELECT id, id DIV 100 AS run, nullif(id % 7, 0) / 3.0D AS ratio, concat('v', id % 5) AS word, sha2(string(id), 512) AS text,"
          + " (id * 1e20BD) AS wide, timestamp_seconds(id) AS time, named_struct('a', array(id, NULL), 'm', map('k', id % 2 = 0)) AS nested FROM range(300)";

  private final TimeZone zone = TimeZone.getDefault();

  @After
  public void restore() {
    LocalSpark.stop();
    TimeZone.setDefault(zone);
  }

  @Test
  public void versionOneServesWithoutTheSource() throws IOException {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    Path cache = LocalSpark.newFolder();
    Path entries =
        CacheFolder.ofUser(cache)
            .path()
            .resolve("larder-pool-main/store-v1/entries/uid-" + Posix.userId());
    Path stored = STORED.resolve("spark-" + org.apache.spark.package$.MODULE$.SPARK_VERSION());
    boolean adds = System.getProperty("larder.rewrite") != null && !Files.exists(stored);
    assertTrue(
        "There is no sample in " + stored + "; -Dlarder.rewrite adds one",
        adds || Files.exists(stored));
    if (!adds) {
      copy(
          stored,
          Files.createDirectories(
              entries,
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))));
    }
    Twins twins = new Twins(LocalSpark.with(Map.of("spark.larder.cache.dir", cache.toString())));
    for (String format : List.of("parquet", "orc")) {
      Path data = STORED.resolve("data." + format);
      if (adds && !Files.exists(data)) {
        Files.copy(
            Twins.dataFile(twins.table("t", format, ROWS)),
            Files.createDirectories(STORED).resolve("data." + format));
      }
      // The key has the path and the time, so both are the same on every machine.
      Path file =
          Files.copy(
              data,
              Path.of("/proc/self/cwd/stored." + format),
              StandardCopyOption.REPLACE_EXISTING);
      Files.setLastModifiedTime(file, FileTime.fromMillis(1_700_000_000_000L));
      twins.view("t", format, RemoteFileSystem.uri(file));
      for (String content : List.of("decoded", "raw")) {
        twins.larder.conf().set("spark.larder.cache.content", content);
        Run run = twins.same("SELECT * FROM t");
        assertTrue(
            format + " " + content,
            adds || (run.sourceBytes() == 0 && run.metric("larderHits") > 0));
      }
    }
    if (adds) {
      copy(entries, Files.createDirectories(stored));
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    for (Path entry : IndexFiles.find(from, "[0-9a-f]{32}")) {
      Files.copy(entry, to.resolve(entry.getFileName()));
    }
  }
}
