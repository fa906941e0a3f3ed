package dev.larder.internal.worker;

import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Map;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** A node above one of Spark's scans that only its metric shows to be Larder's. It cannot run. */
public final class FakeLarderScan extends SparkPlan {
  private static final long serialVersionUID = 1;

  private final SparkPlan child;
  private final SQLMetric hits;

  FakeLarderScan(SparkPlan child, SQLMetric hits) {
    this.child = child;
    this.hits = hits;
  }

  @Override
  public String nodeName() {
    return "Cached data";
  }

  @Override
  public Map<String, SQLMetric> metrics() {
    return new Map.Map1<>("larderHits", hits);
  }

  @Override
  public Seq<SparkPlan> children() {
    return CollectionConverters.asScala(List.of(child)).toList();
  }

  @Override
  public Seq<Attribute> output() {
    return child.output();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    throw new UnsupportedOperationException();
  }

  @Override
  public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return new FakeLarderScan(children.head(), hits);
  }

  @Override
  public int productArity() {
    return 1;
  }

  @Override
  public Object productElement(int index) {
    return child;
  }

  @Override
  public boolean canEqual(Object other) {
    return other == this;
  }
}
