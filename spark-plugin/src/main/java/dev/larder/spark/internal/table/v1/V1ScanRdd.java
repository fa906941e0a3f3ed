package dev.larder.spark.internal.table.v1;

import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.FileSourceOptions;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.FileScanRDD;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.util.TaskCompletionListener;
import scala.collection.Iterator;

/**
 * Spark's RDD of a file scan, which also tells the reader of all a task's splits beforehand. Spark
 * still opens them one by one, and handles their errors.
 */
public final class V1ScanRdd extends FileScanRDD {
  private static final long serialVersionUID = 1;

  private final V1ScanFunction reader;

  /**
   * Creates an RDD like the one that Spark planned, with these tasks, and with its metadata columns
   * if they are wanted.
   */
  public V1ScanRdd(
      HadoopFsRelation relation,
      FileScanRDD planned,
      List<FilePartition> tasks,
      V1ScanFunction reader,
      boolean withMetadata) {
    super(
        relation.sparkSession(),
        reader,
        Scala.seq(tasks),
        planned.readSchema(),
        Scala.seq(withMetadata ? Scala.toJava(planned.metadataColumns()) : List.of()),
        relation.fileFormat().fileConstantMetadataExtractors(),
        new FileSourceOptions(relation.options()));
    this.reader = reader;
  }

  /** What Spark logs about each file stays under Spark's logger and its settings. */
  @Override
  public String logName() {
    return FileScanRDD.class.getName();
  }

  @Override
  public Iterator<InternalRow> compute(Partition task, TaskContext context) {
    reader.expect(List.of(((FilePartition) task).files()));
    context.addTaskCompletionListener((TaskCompletionListener) ended -> reader.endTask());
    return super.compute(task, context);
  }
}
