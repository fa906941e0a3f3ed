package dev.larder.safety.faults;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.safety.faults.SourceTable.Rewrite;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Writes and rewrites a fault run's tables with stock Spark. It never waits for a reader.
 *
 * <p>Stock Spark must itself give one version's rows. It opens a file for the footer and again for
 * the data, so the versions differ only in the order of one column's values within each hundred
 * rows, and have the same footer. And it mixes versions if a file is overwritten in place while it
 * reads, so a file that has a reader is replaced by renaming another over it.
 */
final class Rewriter {
  private static final FileTime STAMP = FileTime.fromMillis(1_700_000_000_000L);
  private static final String DELETED = "id % 7 = 0";

  private final Sources sources;
  private final SparkSession stock;

  Rewriter(Sources sources, SparkSession stock) {
    this.sources = sources;
    this.stock = stock;
    // Its writers warn of the small row groups, and some of its queries are meant to fail.
    stock.sparkContext().setLogLevel("OFF");
    FaultQuery.prepare(stock, false);
    ParquetEdits.groupsOf(Sources.GROUP_ROWS).forEach(stock.conf()::set);
  }

  /** Writes each version and its answers, and gives each table a version. */
  void create() throws IOException {
    for (int version = 0; version < Sources.VERSIONS; version++) {
      writeMaster("parquet", version);
      writeMaster("orc", version);
    }
    for (FaultQuery query : FaultQuery.values()) {
      if (query != FaultQuery.SHUFFLE) {
        writeAnswers(query);
      }
    }
    for (SourceTable table : sources.tables()) {
      if (table.rewrite() == Rewrite.COMMIT) {
        createInFormat(table);
      } else {
        Files.createDirectory(table.folder());
        rewrite(table, false);
      }
    }
    for (SourceTable table : sources.tables().subList(0, Sources.HOT)) {
      if (table.rewrite() != Rewrite.REPLACE) {
        assertStockFailsWithoutItsFiles(table);
      }
    }
  }

  private void writeMaster(String format, int version) throws IOException {
    Path written = LocalSpark.newFolder().resolve("t");
    stock
        .range(0, 3 * Sources.GROUP_ROWS, 1, 1)
        .selectExpr(
            "id",
            "xxhash64(id - id %% 100 + (id + %d) %% 100) AS h".formatted(version),
            "concat('v', id % 50) AS s",
            "array(nullif(id % 97, 0)) AS n")
        .write()
        .format(format)
        .option("compression", "none")
        .option("parquet.page.write-checksum.enabled", "false")
        .save(written.toString());
    Path master = Files.copy(Twins.dataFile(written), sources.master(format, version));
    assertEquals(Files.size(sources.master(format, 0)), Files.size(master));
    assertArrayEquals(tail(sources.master(format, 0)), tail(master));
  }

  private static byte[] tail(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    return Arrays.copyOfRange(bytes, bytes.length - 2048, bytes.length);
  }

  private Dataset<Row> rowsOf(int version) {
    return version == Sources.AFTER_DELETE
        ? rowsOf(0).where("NOT " + DELETED)
        : stock
            .read()
            .schema(Sources.SCHEMA)
            .parquet(sources.master("parquet", version).toString());
  }

  private void writeAnswers(FaultQuery query) throws IOException {
    Set<String> distinct = new HashSet<>();
    for (int version = 0; version <= Sources.AFTER_DELETE; version++) {
      rowsOf(version).createOrReplaceTempView("t");
      for (int partner = 0; partner < (query.isJoin() ? Sources.VERSIONS : 1); partner++) {
        if (query.isJoin()) {
          rowsOf(partner).createOrReplaceTempView("u");
        }
        String answer = CheckedQuery.textOf(stock.sql(query.sql));
        assertTrue(query + " tells the versions apart", distinct.add(answer));
        Files.writeString(sources.answer(query, version, partner), answer);
      }
    }
  }

  private void createInFormat(SourceTable table) throws IOException {
    String properties =
        table.format().equals("delta")
            ? TableFormat.DELTA.modern
            : TableFormat.ICEBERG.modern + ", " + TableFormat.icebergGroupsOf(Sources.GROUP_ROWS);
    table.journal().begin(0);
    rowsOf(0).createOrReplaceTempView("next");
    stock.sql(
        "CREATE TABLE %s USING %s TBLPROPERTIES (%s) AS SELECT * FROM next"
            .formatted(table.name(), table.format(), properties));
    table.journal().end();
  }

  /** Checks that the one failure that readers are allowed is stock Spark's. */
  private void assertStockFailsWithoutItsFiles(SourceTable table) throws IOException {
    Dataset<Row> listed = table.load(stock);
    List<Path> files = dataFiles(table);
    for (Path file : files) {
      Files.move(file, Path.of(file + ".away"));
    }
    Throwable failure = assertThrows(Throwable.class, listed::collectAsList);
    if (!table.isMissingFile(failure)) {
      throw new AssertionError("Stock Spark fails in another way on " + table, failure);
    }
    for (Path file : files) {
      Files.move(Path.of(file + ".away"), file);
    }
  }

  /**
   * Gives a table another version, and returns how. Only one thread at a time may rewrite a table,
   * or any of the tables that take commits.
   *
   * @param skips chooses between the two versions that could follow
   */
  String rewrite(SourceTable table, boolean skips) throws IOException {
    Journal journal = table.journal();
    int last = journal.lastFinished();
    int old = last < 0 ? 0 : journal.versionsFrom(last).get(0);
    int version = (old + (skips ? 2 : 1)) % Sources.VERSIONS;
    String how =
        switch (table.rewrite()) {
          case COMMIT -> commit(table, old == 0 ? Sources.AFTER_DELETE : version);
          case RENAME -> writeNewFile(table, last, version);
          case REPLACE -> replace(table, version);
        };
    journal.end();
    return how;
  }

  private String commit(SourceTable table, int version) throws IOException {
    table.journal().begin(version);
    if (version == Sources.AFTER_DELETE) {
      stock.sql("DELETE FROM " + table.name() + " WHERE " + DELETED);
      return table.format() + " deletes";
    }
    List<Path> replaced = dataFiles(table);
    rowsOf(version).createOrReplaceTempView("next");
    stock.sql("INSERT OVERWRITE " + table.name() + " SELECT * FROM next");
    for (Path file : replaced) {
      Files.delete(file);
    }
    return table.format() + " overwrites";
  }

  private String writeNewFile(SourceTable table, int last, int version) throws IOException {
    write(table.file(last + 1), table, version);
    table.journal().begin(version);
    Files.deleteIfExists(table.file(last));
    return "rewrites to a new file";
  }

  private String replace(SourceTable table, int version) throws IOException {
    try (FileLock unread = sources.tryExclude(table)) {
      table.journal().begin(version);
      if (unread != null) {
        write(table.file(0), table, version);
        return "rewrites in place";
      }
      Path next = write(table.folder().resolve("_next"), table, version);
      Files.move(next, table.file(0), StandardCopyOption.ATOMIC_MOVE);
      return "renames over a file";
    }
  }

  private Path write(Path file, SourceTable table, int version) throws IOException {
    Files.write(file, Files.readAllBytes(sources.master(table.format(), version)));
    return Files.setLastModifiedTime(file, STAMP);
  }

  /** The files with rows or with deletes, and none of a format's metadata. */
  private static List<Path> dataFiles(SourceTable table) throws IOException {
    try (Stream<Path> files = Files.walk(table.folder())) {
      return files
          .filter(file -> !file.startsWith(table.folder().resolve("_delta_log")))
          .filter(file -> file.toString().matches(".*\\.(parquet|orc|puffin|bin)"))
          .toList();
    }
  }
}
