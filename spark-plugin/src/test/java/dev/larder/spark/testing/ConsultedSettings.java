package dev.larder.spark.testing;

import dev.larder.spark.internal.shim.DetachedSession;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.mapred.JobConf;
import org.apache.orc.OrcConf;
import org.apache.spark.internal.config.ConfigEntry;
import org.apache.spark.internal.config.OptionalConfigEntry;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** Finds out which settings Spark's own reader asks for, by watching it read a file. */
public final class ConsultedSettings {
  private ConsultedSettings() {}

  /** The names, each with the value that the reader got as text. */
  public static Map<String, String> by(
      SourceFormat format, Path file, StructType schema, Map<String, String> session)
      throws IOException {
    Map<String, String> seen = new TreeMap<>();
    SQLConf sql = new WatchedSql(seen);
    sql.settings().putAll(session);
    PartitionedFile split =
        new PartitionedFile(
            InternalRow.empty(),
            SparkPath.fromUri(file.toUri()),
            0,
            Files.size(file),
            new String[0],
            0,
            Files.size(file),
            Scala.map(Map.of()));
    SQLConf.withExistingConf(
        sql,
        () -> {
          var batches =
              format
                  .newFileFormat()
                  .buildReaderWithPartitionValues(
                      DetachedSession.with(sql),
                      schema,
                      new StructType(),
                      schema,
                      Scala.seq(List.<Filter>of(new org.apache.spark.sql.sources.IsNotNull("id"))),
                      Scala.map(Map.of("returning_batch", "true")),
                      new WatchedHadoop(seen))
                  .apply(split);
          return ((scala.collection.Iterator<?>) batches).size();
        });
    // ORC copies its configuration, which ends the watch, but it lists all its settings.
    if (format == SourceFormat.ORC) {
      for (OrcConf setting : OrcConf.values()) {
        seen.put(setting.getAttribute(), String.valueOf(setting.getDefaultValue()));
      }
    }
    return seen;
  }

  private static final class WatchedSql extends SQLConf {
    private final transient Map<String, String> seen;

    WatchedSql(Map<String, String> seen) {
      this.seen = seen;
    }

    @Override
    public <T> T getConf(ConfigEntry<T> entry) {
      T value = super.getConf(entry);
      seen.put(entry.key(), String.valueOf(value));
      return value;
    }

    @Override
    public <T> Option<T> getConf(OptionalConfigEntry<T> entry) {
      Option<T> value = super.getConf(entry);
      seen.put(entry.key(), value.isDefined() ? String.valueOf(value.get()) : "null");
      return value;
    }

    @Override
    public String getConfString(String key, String fallback) {
      seen.putIfAbsent(key, String.valueOf(fallback));
      return super.getConfString(key, fallback);
    }
  }

  /** A job's configuration, as Hadoop would make a copy of any other. */
  private static final class WatchedHadoop extends JobConf {
    private final Map<String, String> seen;

    WatchedHadoop(Map<String, String> seen) {
      this.seen = seen;
    }

    @Override
    public String get(String name) {
      String value = super.get(name);
      if (seen != null) {
        seen.putIfAbsent(name, String.valueOf(value));
      }
      return value;
    }

    @Override
    public boolean getBoolean(String name, boolean fallback) {
      return note(name, super.getBoolean(name, fallback));
    }

    @Override
    public int getInt(String name, int fallback) {
      return note(name, super.getInt(name, fallback));
    }

    private <T> T note(String name, T value) {
      if (seen != null) {
        seen.put(name, String.valueOf(value));
      }
      return value;
    }
  }
}
