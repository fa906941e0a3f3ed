package dev.larder.spark.testing;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;
import static org.junit.Assert.fail;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;

/**
 * Two sessions that differ only in whether Larder is on. The one without it gives the right answer.
 */
public final class Twins {
  public final SparkSession stock;
  public final SparkSession larder;

  public Twins() {
    this(LocalSpark.shared());
  }

  public Twins(SparkSession spark) {
    stock = spark.newSession();
    stock.conf().set("spark.larder.enabled", "false");
    larder = spark.newSession();
  }

  public Twins set(String key, Object value) {
    stock.conf().set(key, value.toString());
    larder.conf().set(key, value.toString());
    return this;
  }

  /** Makes every entry miss. */
  public void forget() {
    larder.conf().set("spark.larder.cache.namespace", UUID.randomUUID().toString());
  }

  /** Writes a query's rows as one file in a new folder, and makes it a view of both sessions. */
  public Path table(String name, String format, String query) {
    return table(name, format, stock.sql(query), Map.of());
  }

  public Path table(String name, String format, Dataset<Row> rows, Map<String, String> options) {
    Path folder = LocalSpark.newFolder().resolve("data");
    rows.coalesce(1).write().format(format).options(options).save(folder.toString());
    settle();
    view(name, format, folder.toString());
    return folder;
  }

  /** Writer options for row groups, or stripes, of some thousands of rows. */
  public static Map<String, String> smallGroups() {
    return Map.of(
        "parquet.block.size",
        "131072",
        "orc.stripe.row.count",
        "10000",
        "orc.rows.between.memory.checks",
        "1000");
  }

  /** Writer options under which a file's size does not depend on its doubles' values. */
  public static Map<String, String> fixedSize() {
    return Map.of("compression", "none", "parquet.page.write-checksum.enabled", "false");
  }

  /** A column's metadata for the value that it has in files which lack it. */
  public static Metadata byDefault(String sql) {
    return new MetadataBuilder().putString("EXISTS_DEFAULT", sql).build();
  }

  public void view(String name, String format, String uri) {
    stock.read().format(format).load(uri).createOrReplaceTempView(name);
    larder.read().format(format).load(uri).createOrReplaceTempView(name);
  }

  /** Runs a query with Larder once, and checks that it gives stock Spark's rows. */
  public Run same(String sql) {
    Run expected = Run.of(stock.sql(sql));
    Run run = Run.of(larder.sql(sql));
    assertSameRows(sql, expected.sortedRows(), run.sortedRows());
    return run;
  }

  /** Checks that a query gives stock Spark's rows twice, the second time from the cache alone. */
  public Run warm(String sql) {
    return warm(sql, spark -> spark.sql(sql));
  }

  public Run warm(String label, Function<SparkSession, Dataset<Row>> query) {
    List<String> expected = Run.of(query.apply(stock)).sortedRows();
    assertSameRows("first: " + label, expected, Run.of(query.apply(larder)).sortedRows());
    Run second = Run.of(query.apply(larder));
    assertSameRows("second: " + label, expected, second.sortedRows());
    assertEquals("source bytes: " + label, 0, second.sourceBytes());
    assertEquals("misses: " + label, 0, second.metric("larderMisses"));
    assertEquals("fallbacks: " + label, 0, second.metric("larderFallbacks"));
    return second;
  }

  /** Like {@link #warm}, and checks that fibers were read. */
  public Run served(String sql) {
    Run run = warm(sql);
    assertTrue("hits: " + sql, run.metric("larderHits") > 0);
    return run;
  }

  /** Checks that a query gives stock Spark's rows or its error, and leaves the fills pending. */
  public Answer alike(String label, Function<SparkSession, Dataset<Row>> query) {
    Answer expected = Answer.of(() -> query.apply(stock));
    Answer answer = Answer.of(() -> query.apply(larder));
    answer.assertIs(label, expected);
    return answer;
  }

  /** Runs statements that change the catalog or its files, and has both sessions notice. */
  public void change(String table, String... statements) {
    for (String statement : statements) {
      stock.sql(statement);
    }
    settle();
    stock.catalog().refreshTable(table);
    larder.catalog().refreshTable(table);
  }

  /** Checks that a query fails with the same chain of exceptions as in stock Spark. */
  public void failsAlike(Function<SparkSession, Dataset<Row>> query) {
    Throwable expected = assertThrows(Throwable.class, () -> query.apply(stock).collectAsList());
    Throwable actual = assertThrows(Throwable.class, () -> query.apply(larder).collectAsList());
    assertEquals(chain(expected), chain(actual));
  }

  public static void assertSameRows(String label, List<String> expected, List<String> actual) {
    for (int i = 0; i < Math.min(expected.size(), actual.size()); i++) {
      if (!expected.get(i).equals(actual.get(i))) {
        fail(
            "%s: of %d and %d rows, row %d is %s and not %s"
                .formatted(
                    label, actual.size(), expected.size(), i, actual.get(i), expected.get(i)));
      }
    }
    assertEquals(label + ": rows", expected.size(), actual.size());
  }

  /** A local file is not cached until its change time can tell it from its next version. */
  public static void settle() {
    try {
      Thread.sleep(25);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Path dataFile(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("part-"))
          .findFirst()
          .orElseThrow();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> chain(Throwable thrown) {
    List<String> classes = new ArrayList<>();
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      classes.add(cause.getClass().getName());
    }
    return classes;
  }
}
