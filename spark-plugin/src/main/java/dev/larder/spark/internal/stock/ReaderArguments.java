package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.DetachedSession;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FileFormat$;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/** The arguments from which a file format builds its reader, besides the settings. */
record ReaderArguments(
    SourceFormat format,
    @Nullable FormatVariant variant,
    StructType table,
    StructType partitions,
    StructType columns,
    List<Filter> filters,
    Map<String, String> options)
    implements Serializable {

  /** Builds the reader, in any process. It takes over the Hadoop configuration. */
  Function1<PartitionedFile, scala.collection.Iterator<InternalRow>> build(
      SQLConf conf, Configuration hadoopConf, boolean givesBatches) {
    Map<String, String> all = new HashMap<>(options);
    all.put(FileFormat$.MODULE$.OPTION_RETURNING_BATCH(), Boolean.toString(givesBatches));
    return SQLConf.withExistingConf(
        conf,
        () ->
            (variant == null ? format.newFileFormat() : variant.reader())
                .buildReaderWithPartitionValues(
                    DetachedSession.with(conf),
                    table,
                    partitions,
                    columns,
                    Scala.seq(filters),
                    Scala.map(all),
                    hadoopConf));
  }

  /** The arguments as texts to digest. A schema's JSON has all that a reader sees of it. */
  List<String> description() {
    return List.of(
        format.name(),
        variant == null ? "" : variant.version() + variant.stored().json(),
        table.json(),
        partitions.json(),
        columns.json(),
        Digest.ofSerialized(filters).toString(),
        Digest.ofSerialized(new TreeMap<>(options)).toString());
  }
}
