package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.table.RowGroup;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * Describes how some columns of a file are decoded. The reader that fills fibers and builds index
 * parts is made from this value alone, and their keys are digests of it. With the file's version
 * and the time zone of the JVM that reads, it is all that their values depend on.
 *
 * @param table all the table's columns for ORC, which may match them to a file's by position
 * @param defaults for each column, the digest of its default value from {@link ColumnDefaults}
 * @param variant null if Spark's own class reads the format
 */
public record Decoding(
    SourceFormat format,
    ReaderSettings settings,
    StructType table,
    StructType columns,
    List<String> defaults,
    @Nullable FormatVariant variant)
    implements Serializable {

  /** Describes the decoding of some columns of a relation, on the driver. */
  public static Decoding of(
      HadoopFsRelation relation, SourceFormat format, ReaderSettings settings, StructType columns) {
    return of(relation, format, settings, columns, null);
  }

  /** Describes their decoding by a table format's variant of Spark's reader, if one is given. */
  public static Decoding of(
      HadoopFsRelation relation,
      SourceFormat format,
      ReaderSettings settings,
      StructType columns,
      @Nullable FormatVariant variant) {
    return new Decoding(
        format,
        settings,
        format == SourceFormat.ORC ? relation.dataSchema() : columns,
        columns,
        ColumnDefaults.of(
            variant == null ? columns : variant.stored(),
            () -> relation.sparkSession().sessionState().conf()),
        variant);
  }

  /** This decoding, narrowed to the columns at some positions. */
  public Decoding only(List<Integer> places) {
    return new Decoding(
        format,
        settings,
        table,
        pick(columns, places),
        places.stream().map(defaults::get).toList(),
        variant == null ? null : variant.withColumns(pick(variant.stored(), places)));
  }

  private static StructType pick(StructType all, List<Integer> places) {
    return new StructType(places.stream().map(all::apply).toArray(StructField[]::new));
  }

  /** The columns as the reader looks for them in a file. */
  public StructType stored() {
    return variant == null ? columns : variant.stored();
  }

  /**
   * Whether this is how Spark's own reader would decode in the running task. A plan that is run
   * again keeps its settings, but its tasks get the session's newest.
   */
  public boolean holdsInThisTask() {
    return settings.agreeWith(SQLConf.get())
        && defaults.equals(ColumnDefaults.of(stored(), SQLConf::get))
        && defaults.equals(ColumnDefaults.of(stored(), settings::newSqlConf));
  }

  /** Each column's part of its fibers' keys. Those are stored, so the text must not change. */
  public List<String> fiberKeys(String namespace) {
    String common =
        String.join(
            "\0",
            org.apache.spark.package$.MODULE$.SPARK_VERSION(),
            variant == null ? format.name() : format.name() + " " + variant.version(),
            namespace,
            settings.digest());
    List<String> keys = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      StructField column = stored().apply(i);
      String place =
          format == SourceFormat.ORC ? table.fieldIndex(column.name()) + "/" + table.size() : "";
      String description = new StructType(new StructField[] {column}).json() + defaults.get(i);
      keys.add(Digest.text(common + "\0" + place + "\0" + description));
    }
    return keys;
  }

  /** Opens Spark's reader on every row of consecutive row groups. It gives batches. */
  public SparkFileReader open(PartitionedFile split, List<RowGroup> groups, SourceInput input) {
    return decoder().open(split, groups, input);
  }

  /** Builds the reader, which takes as long as opening a small file. It serves any number. */
  public Decoder decoder() {
    SQLConf conf = settings.newSqlConf();
    Function1<PartitionedFile, scala.collection.Iterator<InternalRow>> reader =
        new ReaderArguments(
                format, variant, table, new StructType(), columns, List.of(), settings.options())
            .build(conf, settings.newHadoopConf(), true);
    return (split, groups, input) -> SparkFileReader.openUnder(conf, reader, split, groups, input);
  }

  /** Opens files as {@link Decoding#open} does. */
  public interface Decoder {
    SparkFileReader open(PartitionedFile split, List<RowGroup> groups, SourceInput input);
  }
}
