package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.RowConstraints.JoinKey;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.predicate.ScanColumn;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.scan.ScanDemand;
import dev.larder.spark.internal.ui.ScanEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a scan node of any table format learns from the operators above it, and the RDD that it
 * builds from that, once. It stays on the driver.
 */
public final class ScanState {
  private static final Logger LOG = LoggerFactory.getLogger(ScanState.class);

  private final LarderDriver driver;
  private final RowConstraints constraints;
  private final List<Attribute> columns;
  private @Nullable RDD<InternalRow> rdd;

  /** What kernels above the scan need of it, and the predicates that it thereby applies. */
  private @Nullable ScanDemand demand;

  private List<Expression> demanded = List.of();

  /** Keeps of the constraints' join keys those that a scan of these columns can apply. */
  ScanState(LarderDriver driver, RowConstraints constraints, List<Attribute> columns) {
    this.driver = driver;
    this.columns = columns;
    List<JoinKey> keys =
        constraints.joinKeys().stream()
            .filter(key -> JoinKeys.supports(ScanColumn.of(key.probe(), columns)))
            .toList();
    this.constraints = new RowConstraints(constraints.predicates(), keys, constraints.nextFilter());
  }

  LarderDriver driver() {
    return driver;
  }

  RowConstraints constraints() {
    return constraints;
  }

  /** The values that the scan tests against joins' keys. */
  List<Expression> probes() {
    return constraints.joinKeys().stream().map(JoinKey::probe).toList();
  }

  boolean uses(BuildSideLink source) {
    return constraints.joinKeys().stream().anyMatch(key -> key.source() == source);
  }

  /**
   * Makes the scan serve kernels, whose demand applies these predicates. It returns false if the
   * scan has already been prepared for another reader.
   */
  synchronized boolean serve(ScanDemand wanted, List<Expression> applied) {
    if (rdd == null) {
      demand = wanted;
      demanded = applied;
    }
    return rdd == null;
  }

  synchronized @Nullable ScanDemand demand() {
    return demand;
  }

  /** Compiles the scan's filters, but for those that the kernels' demand applies. */
  synchronized ScanFilters compile(PushedFilters filters) {
    return filters.compile(demanded);
  }

  /**
   * The scan's RDD, which the first call builds. It locks this object and not the node, for the
   * reason that {@link ExecutionLock} gives.
   */
  synchronized RDD<InternalRow> rdd(Supplier<RDD<InternalRow>> builder) {
    if (rdd == null) {
      rdd = builder.get();
    }
    return rdd;
  }

  /** Waits for the joins' broadcasts. One that fails is the query's own failure. */
  List<JoinKeys> awaitJoinKeys() {
    List<JoinKeys> joinKeys = new ArrayList<>();
    for (JoinKey key : constraints.joinKeys()) {
      SparkPlan buildSide = key.source().buildSide();
      ScanColumn column = ScanColumn.of(key.probe(), columns);
      if (buildSide != null && column != null) {
        joinKeys.add(JoinKeys.of(buildSide, column, key.buildKeys(), key.index()));
      }
    }
    return joinKeys;
  }

  /** Tells Larder's tab of a scan. */
  static void post(LarderDriver driver, Supplier<ScanEvent> event) {
    try {
      driver.post(event.get());
    } catch (RuntimeException | LinkageError e) {
      LOG.debug("Larder's tab misses a scan", e);
    }
  }
}
