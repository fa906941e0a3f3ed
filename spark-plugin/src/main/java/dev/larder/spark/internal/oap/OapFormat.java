package dev.larder.spark.internal.oap;

import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.shim.LineCopies;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.shim.SparkLine;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapreduce.Job;
import org.apache.parquet.hadoop.ParquetOutputFormat;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.OutputWriterFactory;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.types.StructType;
import scala.util.Properties;

/** {@code USING oap}: plain Parquet, written with OAP's options and defaults. */
public final class OapFormat extends ParquetFileFormat {
  private static final long serialVersionUID = 1;

  /** Spark refuses a name that two formats claim, so the copy in the other line's jar gives way. */
  @Override
  public String shortName() {
    boolean isOwnScala = Properties.versionNumberString().startsWith(SparkLine.SCALA + ".");
    return isOwnScala || LineCopies.of("oap.OapFormat").size() == 1
        ? "oap"
        : "oap-for-scala-" + SparkLine.SCALA;
  }

  @Override
  public OutputWriterFactory prepareWrite(
      SparkSession spark,
      Job job,
      scala.collection.immutable.Map<String, String> options,
      StructType schema) {
    Map<String, String> own = new HashMap<>();
    Scala.toJavaMap(options).forEach((key, value) -> own.put(key.toLowerCase(Locale.ROOT), value));
    SettingValues values = SessionSettings.of(spark.sessionState().conf());
    own.put("compression", option(own, "compression", OapSettings.CODEC, values));
    String rows = option(own, "rowgroup", OapSettings.ROW_GROUP, values);
    Configuration conf = job.getConfiguration();
    if (Stream.of(ParquetOutputFormat.class.getFields())
        .anyMatch(field -> field.getName().equals("BLOCK_ROW_COUNT_LIMIT"))) {
      conf.set("parquet.block.row.count.limit", rows);
    } else {
      // An older Parquet ends a row group that it finds too large at a check, with a warning.
      conf.set("parquet.block.size", "1");
      conf.set("parquet.page.size.row.check.min", rows);
      conf.set("parquet.page.size.row.check.max", rows);
    }
    return super.prepareWrite(spark, job, Scala.map(own), schema);
  }

  /** A write option's value, or else that of the session's setting of the same meaning. */
  private static <T> String option(
      Map<String, String> options, String name, Setting<T> fallback, SettingValues values) {
    return SettingValues.ofSpark(label -> options.get(name))
        .find("The option " + name, fallback.type())
        .orElseGet(() -> values.get(fallback))
        .toString();
  }
}
