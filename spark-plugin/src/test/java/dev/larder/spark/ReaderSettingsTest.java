package dev.larder.spark;

import static dev.larder.spark.testing.Messages.assertSays;
import static dev.larder.spark.testing.Twins.byDefault;
import static org.junit.Assert.assertEquals;

import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.testing.Answer;
import dev.larder.spark.testing.ConsultedSettings;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;
import org.junit.After;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Flips, in turn, every setting that Spark's readers consult, over a warm cache and indexes. The
 * list comes from watching the readers, so a new Spark's new setting is flipped too, or else fails
 * this test for want of a second value.
 */
@RunWith(Parameterized.class)
public class ReaderSettingsTest {
  private static final List<String> INDEXED =
      List.of("id", "a", "day", "ts", "loaded", "text", "other", "by_id");

  /** Spark's ORC reader fails on a pushed filter whose column the file has in another type. */
  private static final String ORC_PUSHDOWN = "spark.sql.orc.filterPushdown";

  /** These change no value, but crash Spark 3.5's reader on a local file or in an old plan. */
  private static final Set<String> BREAK_SPARK_35 =
      Set.of("orc.use.zerocopy", "spark.sql.columnVector.offheap.enabled");

  /** Second values for the settings that are neither a flag nor a number. */
  private static final Map<String, String> OTHER_VALUES =
      Map.ofEntries(
          Map.entry("spark.sql.session.timeZone", "Asia/Kathmandu"),
          Map.entry("spark.sql.parquet.datetimeRebaseModeInRead", "LEGACY"),
          Map.entry("spark.sql.parquet.int96RebaseModeInRead", "LEGACY"),
          Map.entry("spark.sql.legacy.timeParserPolicy", "LEGACY"),
          Map.entry("spark.sql.timestampType", "TIMESTAMP_NTZ"),
          Map.entry("spark.sql.parquet.compression.codec", "gzip"),
          Map.entry("spark.sql.codegen.factoryMode", "NO_CODEGEN"),
          Map.entry("spark.sql.storeAssignmentPolicy", "LEGACY"),
          Map.entry("parquet.read.bad.record.threshold", "0.5"),
          Map.entry("orc.dictionary.implementation", "hash"),
          Map.entry("orc.compress", "LZ4"),
          Map.entry("orc.write.format", "0.11"),
          Map.entry("orc.encoding.strategy", "COMPRESSION"),
          Map.entry("orc.compression.strategy", "COMPRESSION"),
          Map.entry("orc.bloom.filter.write.version", "original"),
          Map.entry("orc.bloom.filter.columns", "id"),
          Map.entry("orc.column.encoding.direct", "id"),
          Map.entry("orc.key.provider", "memory"),
          Map.entry("orc.mapred.input.schema", "struct<x:int>"),
          Map.entry("orc.include.columns", "0"),
          Map.entry("orc.sarg.column.names", "id"),
          Map.entry("orc.filter.plugin.allowlist", "none"));

  /**
   * What cannot be flipped here: the ways to the file, keys, catalogs, logs, and what Spark sets
   * itself.
   */
  private static final Pattern NOT_FLIPPED =
      Pattern.compile(
          "(fs|hadoop|io|file|mapred|mapreduce)\\..*|orc\\.(mapred\\..*|encrypt|mask|kryo\\.sarg)"
              + "|parquet\\.(crypto\\..*|read\\.support\\.class|(private\\.)?read\\.filter.*)"
              + "|org\\.apache\\.spark\\..*|spark\\.sql\\.(catalog\\.|defaultCatalog|planChangeLog).*");

  private final Twins twins = new Twins();
  private final TimeZone jvmZone = TimeZone.getDefault();
  private final Set<String> changedValues = new TreeSet<>();
  private final Set<String> leftTheIndexInUse = new TreeSet<>();
  private Path folder;
  private Dataset<Row> plannedByStock;
  private Dataset<Row> plannedByLarder;
  private List<String> usual;

  @Parameterized.Parameter public String format;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @After
  public void restore() {
    TimeZone.setDefault(jvmZone);
  }

  @Test
  public void noneMakesTheCacheOrAnIndexGiveOtherRows() throws IOException {
    Map<String, String> base = createTable();
    Map<String, String> consulted =
        ConsultedSettings.by(
            SourceFormat.valueOf(format.toUpperCase(Locale.ROOT)),
            Twins.dataFile(folder),
            schema(),
            base);
    for (String named :
        List.of(
            "spark.sql.legacy.timeParserPolicy",
            "spark.sql.timestampType",
            "spark.sql.ansi.enabled")) {
      consulted.putIfAbsent(named, twins.stock.conf().get(named));
    }
    consulted
        .keySet()
        .removeIf(key -> !OTHER_VALUES.containsKey(key) && NOT_FLIPPED.matcher(key).matches());
    consulted.keySet().removeIf(SQLConf::isStaticConfigKey);
    assertEquals(
        "settings with no second value",
        List.of(),
        consulted.entrySet().stream().filter(setting -> otherValue(setting) == null).toList());

    int turn = 0;
    for (Map.Entry<String, String> setting : consulted.entrySet()) {
      String key = setting.getKey();
      // Hadoop's settings may be given in three places, which take turns.
      switch (key.startsWith("spark.") ? 0 : turn++ % 3) {
        case 0 -> flipInSession(key, otherValue(setting), base);
        case 1 -> flipInHadoop(key, otherValue(setting));
        default -> compare(key, Map.of(key, otherValue(setting)));
      }
    }
    for (String option : List.of("datetimeRebaseMode", "int96RebaseMode")) {
      compare(option, Map.of(option, "LEGACY"));
    }
    for (String olderName : base.keySet().stream().filter(key -> key.contains("legacy")).toList()) {
      flipInSession(olderName, "LEGACY", base);
    }
    TimeZone.setDefault(TimeZone.getTimeZone("America/Los_Angeles"));
    compare("the JVM's zone", Map.of());
    System.out.printf(
        "%s: flipped %d settings, of which these change values: %s%n",
        format, consulted.size(), changedValues);
    assertEachKindWasSeen();
  }

  private void assertEachKindWasSeen() {
    List<String> own =
        format.equals("orc")
            ? List.of("orc.force.positional.evolution", "orc.proleptic.gregorian", "the JVM's zone")
            : List.of(
                "spark.sql.parquet.datetimeRebaseModeInRead",
                "spark.sql.parquet.int96TimestampConversion",
                "spark.sql.parquet.fieldId.read.enabled",
                "int96RebaseMode");
    assertSays(changedValues.toString(), own.toArray(String[]::new));
    assertSays(
        changedValues.toString(), "caseSensitive", "session.timeZone", "escapedStringLiterals");
    assertSays(leftTheIndexInUse.toString(), "ansi.enabled", "session.timeZone", "BatchSize");
  }

  /** Returns the settings that every turn starts from. */
  private Map<String, String> createTable() {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    // Spark 3.5 reads old dates only if it is told how, and still takes these older names.
    String prefix = twins.stock.version().startsWith("3.") ? "spark.sql.legacy." : "spark.sql.";
    Map<String, String> base =
        Map.of(
            "spark.sql.session.timeZone",
            "America/New_York",
            "spark.sql.datetime.java8API.enabled",
            "true",
            ORC_PUSHDOWN,
            "false",
            prefix + "parquet.datetimeRebaseModeInRead",
            "CORRECTED",
            prefix + "parquet.int96RebaseModeInRead",
            "CORRECTED",
            "spark.sql.parquet.datetimeRebaseModeInWrite",
            "CORRECTED",
            "spark.sql.parquet.int96RebaseModeInWrite",
            "CORRECTED");
    base.forEach(twins::set);
    Dataset<Row> rows =
        twins
            .stock
            .sql(
                "SELECT id, id + 1000 AS b, id + 2000 AS A, DATE'1000-01-01' + int(id) AS day,"
                    + " TIMESTAMP'1200-01-01 00:00:00' + make_dt_interval(int(id)) AS ts,"
                    + " timestamp_seconds(id * 86400) AS other, named_struct('x', id) AS nested FROM range(300)")
            .withMetadata("b", fieldId());
    folder = twins.table("t", format, rows, Map.of());
    if (format.equals("parquet")) {
      ParquetEdits.makeForeign(Twins.dataFile(folder));
    }
    read(twins.larder, Map.of()).createOrReplaceTempView("t");
    INDEXED.forEach(c -> twins.larder.sql("CREATE OINDEX i_%1$s ON t (%1$s)".formatted(c)));
    usual = twins.warm("the usual settings", spark -> read(spark, Map.of())).sortedRows();
    plannedByStock = read(twins.stock, Map.of());
    plannedByLarder = read(twins.larder, Map.of());
    plannedByStock.collectAsList();
    plannedByLarder.collectAsList();
    // Three columns have one value in all rows, so their indexes matter only if they deny it.
    assertEquals(
        INDEXED.size() - 3,
        lookUp("the usual settings", Map.of(), INDEXED).metric("larderIndexLookups"));
    return base;
  }

  /** Each column but the first is one that some setting makes a reader decode differently. */
  private StructType schema() {
    return new StructType()
        .add("id", "BIGINT")
        .add("a", "BIGINT")
        .add("absent", DataTypes.LongType)
        .add("day", "DATE")
        .add("ts", DataTypes.TimestampType)
        .add("other", format.equals("orc") ? DataTypes.StringType : DataTypes.TimestampType)
        .add("nested", "STRUCT<missing: INT>")
        .add("loaded", DataTypes.TimestampType, true, byDefault("TIMESTAMP '2024-01-01 00:00:00'"))
        .add("text", DataTypes.StringType, true, byDefault("'a\\\\b'"))
        .add("by_id", DataTypes.LongType, true, fieldId());
  }

  private Dataset<Row> read(SparkSession spark, Map<String, String> options) {
    return spark.read().format(format).options(options).schema(schema()).load(folder.toString());
  }

  private void flipInSession(String key, String value, Map<String, String> base) {
    twins.set(key, value);
    compare(key, Map.of());
    assertAlike(key, Answer.of(() -> plannedByStock), Answer.of(() -> plannedByLarder));
    twins.stock.conf().unset(key);
    twins.larder.conf().unset(key);
    base.forEach(twins::set);
  }

  private void flipInHadoop(String key, String value) {
    Configuration hadoop = twins.stock.sparkContext().hadoopConfiguration();
    hadoop.set(key, value);
    try {
      compare(key, Map.of());
    } finally {
      hadoop.unset(key);
    }
  }

  private void compare(String label, Map<String, String> options) {
    Answer scan = Answer.of(() -> read(twins.stock, options));
    assertAlike(label, scan, Answer.of(() -> read(twins.larder, options)));
    if (!scan.failed() && !label.equals(ORC_PUSHDOWN)) {
      boolean changed = !scan.rows().equals(usual);
      if (changed) {
        changedValues.add(label);
      }
      // Where no value has changed, one index is as good a test as all.
      if (lookUp(label, options, changed ? INDEXED : List.of("id")).metric("larderIndexLookups")
          > 0) {
        leftTheIndexInUse.add(label);
      }
    }
  }

  private void assertAlike(String label, Answer stock, Answer larder) {
    if (stock.failed() && !larder.failed() && BREAK_SPARK_35.contains(label)) {
      Twins.assertSameRows(label, usual, larder.rows());
    } else {
      larder.assertIs(label, stock);
    }
  }

  /** Looks indexed columns up by a value that it has under the present settings. */
  private Answer lookUp(String label, Map<String, String> options, List<String> columns) {
    Row sample =
        read(twins.stock, options)
            .select(columns.stream().map(functions::col).toArray(Column[]::new))
            .first();
    return twins.alike(
        label + ", in the indexes",
        spark -> {
          Dataset<Row> table = read(spark, options);
          return columns.stream()
              .map(c -> table.where(functions.col(c).eqNullSafe(sample.getAs(c))).select("id"))
              .reduce(Dataset::union)
              .orElseThrow();
        });
  }

  private static String otherValue(Map.Entry<String, String> setting) {
    String value = setting.getValue();
    if (OTHER_VALUES.containsKey(setting.getKey())) {
      return OTHER_VALUES.get(setting.getKey());
    } else if (value.matches("true|false")) {
      return Boolean.toString(value.equals("false"));
    } else if (value.matches("-?\\d+")) {
      long number = Long.parseLong(value);
      return Long.toString(number > 1 ? number / 2 : number + 1);
    }
    return value.matches("\\d+\\.\\d+") ? "0.25" : null;
  }

  private static Metadata fieldId() {
    return new MetadataBuilder().putLong("parquet.field.id", 7).build();
  }
}
