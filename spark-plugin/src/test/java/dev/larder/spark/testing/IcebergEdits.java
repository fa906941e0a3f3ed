package dev.larder.spark.testing;

import java.io.IOException;
import java.util.Map;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.deletes.EqualityDeleteWriter;
import org.apache.iceberg.encryption.EncryptedOutputFile;
import org.apache.iceberg.io.OutputFileFactory;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.spark.Spark3Util;
import org.apache.iceberg.types.Types;
import org.apache.spark.sql.SparkSession;

/** Changes an Iceberg table in ways that Spark's SQL does not offer. */
public final class IcebergEdits {
  private IcebergEdits() {}

  public static Table load(SparkSession spark, String name) {
    try {
      return Spark3Util.loadIcebergTable(spark, name);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** Deletes the rows whose columns have these values, in a table whose first spec has no field. */
  public static void deleteEqual(SparkSession spark, String name, Map<String, Object> values)
      throws IOException {
    Table table = load(spark, name);
    Schema compared = table.schema().select(values.keySet());
    int[] ids = compared.columns().stream().mapToInt(Types.NestedField::fieldId).toArray();
    EncryptedOutputFile file =
        OutputFileFactory.builderFor(table, 0, 0)
            .format(FileFormat.PARQUET)
            .build()
            .newOutputFile();
    EqualityDeleteWriter<Record> writer =
        Parquet.writeDeletes(file)
            .forTable(table)
            .withSpec(table.specs().get(0))
            .rowSchema(compared)
            .equalityFieldIds(ids)
            .createWriterFunc(type -> GenericParquetWriter.create(compared, type))
            .buildEqualityWriter();
    try (writer) {
      writer.write(GenericRecord.create(compared).copy(values));
    }
    table.newRowDelta().addDeletes(writer.toDeleteFile()).commit();
    Twins.settle();
  }
}
