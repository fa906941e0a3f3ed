package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.Test;

/**
 * Another file is renamed over the one that a task has begun to read. Stock Spark holds the old one
 * open and gives its rows. So must a task that finds a later row group missing or damaged.
 */
public class RenamedOverTest {
  private static final List<String> OLD_ROWS = List.of("(30000)");

  private final Twins twins = new Twins();
  private final List<String> mixed = new ArrayList<>();

  @Test
  public void aTaskGivesTheRowsOfOneVersion() throws IOException {
    // Hadoop's layer of checksums opens the file anew for each positioned read, which makes stock
    // Spark 3.5 mix the versions of an ORC file. Larder must hold to one with that layer too.
    twins.stock.conf().set("fs.file.impl", RawLocalFileSystem.class.getName());
    twins.stock.conf().set("fs.file.impl.disable.cache", true);
    for (String format : List.of("parquet", "orc")) {
      List<Path> versions = List.of(write(format, 0), write(format, 1));
      assertEquals(
          OLD_ROWS, readWhileReplaced(twins.stock, copy(twins.stock, format, versions)).rows());
      check(format + ", evicted", format, versions, true);
      check(format + ", damaged", format, versions, false);
    }
    assertEquals(List.of(), mixed);
  }

  /** Spoils each of the three largest entries in turn, which have the column that differs. */
  private void check(String label, String format, List<Path> versions, boolean evicts)
      throws IOException {
    long hits = 0;
    for (int spoiled = 0; spoiled < 3; spoiled++) {
      Path file = copy(twins.larder, format, versions);
      Run.of(twins.larder.sql("SELECT max(id), max(h) FROM t"));
      Path entry = LocalSpark.entriesOf(file.getParent()).get(spoiled);
      if (evicts) {
        Files.delete(entry);
      } else {
        byte[] bytes = Files.readAllBytes(entry);
        bytes[bytes.length * 3 / 4] ^= 1;
        Files.write(entry, bytes);
      }
      Run run = readWhileReplaced(twins.larder, file);
      hits += run.metric("larderHits");
      if (!run.rows().equals(OLD_ROWS)) {
        mixed.add(label + ": " + run.rows());
      }
    }
    assertTrue(label, hits > 0);
  }

  private Path write(String format, int version) {
    return Twins.dataFile(
        twins.table(
            "t",
            format,
            twins.stock.sql(
                "SELECT id, xxhash64(id - id %% 100 + (id + %d) %% 100) AS h FROM range(30000)"
                    .formatted(version)),
            options()));
  }

  private static Map<String, String> options() {
    Map<String, String> options = new HashMap<>(ParquetEdits.groupsOf(10_000));
    options.put("compression", "none");
    options.put("parquet.page.write-checksum.enabled", "false");
    return options;
  }

  private static Path copy(SparkSession spark, String format, List<Path> versions)
      throws IOException {
    Path file = Files.copy(versions.get(0), LocalSpark.newFolder().resolve("data"));
    Files.copy(versions.get(1), file.resolveSibling("next"));
    Twins.settle();
    spark
        .read()
        .schema("id LONG, h LONG")
        .format(format)
        .load(file.toString())
        .createOrReplaceTempView("t");
    return file;
  }

  /** Counts the rows that are of the old version. */
  private static Run readWhileReplaced(SparkSession spark, Path file) {
    String name = file.toString();
    UDF1<Long, Long> swap =
        id -> {
          if (id == 1 && Files.exists(Path.of(name).resolveSibling("next"))) {
            Path target = Path.of(name);
            Files.move(target.resolveSibling("next"), target, StandardCopyOption.ATOMIC_MOVE);
          }
          return id;
        };
    spark.udf().register("swap", swap, DataTypes.LongType);
    return Run.of(spark.sql("SELECT count_if(h = xxhash64(swap(id))) FROM t"));
  }
}
