package dev.larder.spark.testing;

import dev.larder.spark.LarderPlugin;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/**
 * The one local Spark that tests share. It is started again only when a test needs other settings.
 */
public final class LocalSpark {
  /** The benchmarks that use this class run without the property, and so time Spark as it is. */
  private static final boolean SHORTCUTS = Boolean.getBoolean("larder.shortcuts");

  private static Map<String, String> settings;
  private static SparkSession spark;
  private static Path cacheDir;

  static {
    if (SHORTCUTS) {
      SparkShortcuts.installHooks();
      HadoopShortcuts.install();
    }
  }

  private LocalSpark() {}

  /** A Spark with Larder and a roomy cache. */
  public static SparkSession shared() {
    return with(Map.of());
  }

  /** A Spark with Larder and these settings. */
  public static synchronized SparkSession with(Map<String, String> wanted) {
    if (!wanted.equals(settings)) {
      stop();
      Map<String, Object> all = new HashMap<>(base());
      all.putAll(wanted);
      cacheDir = Path.of((String) all.get("spark.larder.cache.dir"));
      spark = SparkSession.builder().config(all).getOrCreate();
      settings = wanted;
    }
    return spark;
  }

  public static synchronized void stop() {
    if (spark != null) {
      spark.stop();
    }
    SparkSession.clearActiveSession();
    SparkSession.clearDefaultSession();
    spark = null;
    settings = null;
  }

  /** The cache's files whose keys name a data file in this folder, the largest first. */
  public static List<Path> entriesOf(Path folder) throws IOException {
    List<Path> entries = new ArrayList<>();
    try (Stream<Path> files = Files.walk(cacheDir)) {
      for (Path file :
          files
              .filter(Files::isRegularFile)
              .filter(f -> f.toString().contains("/entries/"))
              .toList()) {
        try (InputStream in = Files.newInputStream(file)) {
          if (new String(in.readNBytes(1024), StandardCharsets.ISO_8859_1)
              .contains(folder.toString())) {
            entries.add(file);
          }
        }
      }
    }
    entries.sort(Comparator.comparingLong(file -> -file.toFile().length()));
    return entries;
  }

  public static Path cacheDir() {
    return cacheDir;
  }

  /** A new folder under the build's own. */
  public static Path newFolder() {
    try {
      return Files.createTempDirectory(Files.createDirectories(Path.of("test-data")), "t")
          .toAbsolutePath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, String> base() {
    Map<String, String> base = new HashMap<>();
    base.put("spark.master", "local[2]");
    base.put("spark.app.name", "larder-test");
    base.put("spark.plugins", LarderPlugin.class.getName());
    base.put("spark.larder.cache.dir", newFolder().toString());
    base.put("spark.larder.cache.size", "1g");
    base.put("spark.driver.host", "127.0.0.1");
    base.put("spark.driver.bindAddress", "127.0.0.1");
    base.put("spark.ui.enabled", "false");
    base.put("spark.sql.shuffle.partitions", "2");
    // Tests run thousands of tiny queries, for which these defaults cost more than the rows do.
    base.put("spark.shuffle.compress", "false");
    base.put("spark.shuffle.checksum.enabled", "false");
    base.put("spark.buffer.pageSize", "2m");
    if (SHORTCUTS) {
      base.put("spark.sql.artifact.isolation.enabled", "false");
    }
    base.put("spark.sql.ui.retainedExecutions", "20");
    base.put("spark.ui.retainedJobs", "20");
    base.put("spark.ui.retainedStages", "20");
    base.put("spark.sql.warehouse.dir", newFolder().toString());
    base.put("spark.hadoop.fs.remote.impl", RemoteFileSystem.class.getName());
    // Vectored reads escape Hadoop's byte counters.
    base.put("spark.hadoop.parquet.hadoop.vectored.io.enabled", "false");
    return base;
  }
}
