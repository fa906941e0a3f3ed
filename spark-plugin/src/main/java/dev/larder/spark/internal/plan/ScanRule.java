package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.RowConstraints.JoinKey;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts Larder in a plan's scans of Parquet, ORC, Delta and Iceberg tables, carrying {@link
 * RowConstraints} down to each. They pass only through filters, projections and the probe side of
 * broadcast joins, and never through an exchange. So whatever Spark reuses contains the join along
 * with the scan that it narrows.
 */
public final class ScanRule extends Rule<SparkPlan> {
  private static final Logger LOG = LoggerFactory.getLogger(ScanRule.class);

  /** Null if Larder does not run in the session's application. */
  private final @Nullable LarderDriver driver;

  /** Whether the plan is about to run, so that scans are linked to their joins' build sides. */
  private final boolean binds;

  private ScanRule(@Nullable LarderDriver driver, boolean binds) {
    this.driver = driver;
    this.binds = binds;
  }

  /**
   * The rule for an adaptive plan before its stages exist, which is the plan that EXPLAIN shows.
   */
  public static ScanRule beforeStages(@Nullable LarderDriver driver) {
    return new ScanRule(driver, false);
  }

  /** The rule for a plan or a stage that is about to run. */
  public static ScanRule beforeRunning(@Nullable LarderDriver driver) {
    return new ScanRule(driver, true);
  }

  @Override
  public SparkPlan apply(SparkPlan plan) {
    if (driver == null || !driver.serves(conf())) {
      return plan;
    }
    try {
      AllowedRepacking.markOrderedGroups(plan, false);
      SparkPlan scans = rewrite(plan, RowConstraints.NONE, AllowedRepacking.MERGE_FOR_LOOKUP);
      return SessionSettings.of(conf()).get(SparkSettings.COMPUTE)
          ? ComputePlacement.apply(scans)
          : scans;
    } catch (Throwable e) {
      LOG.warn("Larder leaves a query to Spark, as it could not plan it", e);
      return plan;
    }
  }

  /** Rewrites a subtree, given the constraints and the repacking that hold above it. */
  private SparkPlan rewrite(
      SparkPlan plan, RowConstraints constraints, AllowedRepacking repacking) {
    if (plan instanceof LarderComputeExec || plan instanceof AboveScan) {
      // It is put back afterwards, if the plan around it still allows that.
      return rewrite(plan.children().head(), constraints, repacking);
    }
    AllowedRepacking repackingBelow = repacking.below(plan);
    if (plan.children().isEmpty()) {
      return rewriteLeaf(plan, constraints, repacking, Objects.requireNonNull(driver));
    } else if (plan instanceof BroadcastHashJoinExec join) {
      return rewriteJoin(join, constraints, repackingBelow);
    }
    RowConstraints below = RowConstraints.NONE;
    if (plan instanceof FilterExec filter) {
      below = constraints.throughFilter(filter.condition());
    } else if (plan instanceof ProjectExec project) {
      below = constraints.throughProjection(Scala.toJava(project.projectList()));
    }
    List<SparkPlan> children = new ArrayList<>();
    for (SparkPlan child : Scala.toJava(plan.children())) {
      children.add(rewrite(child, below, repackingBelow));
    }
    return plan.withNewChildren(Scala.seq(children));
  }

  private static SparkPlan rewriteLeaf(
      SparkPlan leaf, RowConstraints constraints, AllowedRepacking repacking, LarderDriver driver) {
    IcebergBatch iceberg = IcebergBatch.of(leaf);
    if (iceberg != null) {
      return LarderBatchScanExec.above(iceberg, constraints, repacking, driver);
    } else if (leaf instanceof FileSourceScanExec scan
        && SourceFormat.of(scan.relation().fileFormat()) != null) {
      return LarderScanExec.replace(scan, constraints, repacking, driver);
    }
    String whyNot = OtherScans.whyNotCached(leaf);
    return whyNot == null ? leaf : LarderNoteExec.above(leaf, whyNot, driver);
  }

  private SparkPlan rewriteJoin(
      BroadcastHashJoinExec join, RowConstraints constraints, AllowedRepacking repacking) {
    boolean buildsLeft = join.buildSide() instanceof BuildLeft$;
    SparkPlan build =
        rewrite(
            buildsLeft ? join.left() : join.right(), RowConstraints.NONE, AllowedRepacking.NONE);
    List<Expression> buildKeys = Scala.toJava(buildsLeft ? join.leftKeys() : join.rightKeys());
    List<Expression> probeKeys = Scala.toJava(buildsLeft ? join.rightKeys() : join.leftKeys());
    BuildSideLink source =
        build instanceof LarderJoinKeysExec linked
            ? linked.source()
            : binds ? new BuildSideLink() : BuildSideLink.UNBOUND;

    // Whatever the kind of join, each of its rows comes from one probe row. Only an inner or a
    // semi join discards the probe rows that match nothing.
    boolean pureKeys = probeKeys.stream().allMatch(Purity::isPure);
    boolean pure =
        pureKeys && (join.condition().isEmpty() || Purity.isPure(join.condition().get()));
    List<JoinKey> keys = new ArrayList<>();
    if (pureKeys
        && (join.joinType() instanceof InnerLike || join.joinType() instanceof LeftSemi$)
        && SessionSettings.of(conf()).get(SparkSettings.JOIN_FILTERS)) {
      for (int i = 0; i < probeKeys.size(); i++) {
        keys.add(new JoinKey(probeKeys.get(i), buildKeys, i, source));
      }
    }
    SparkPlan probe =
        rewrite(
            buildsLeft ? join.right() : join.left(),
            (pure ? constraints : RowConstraints.NONE).with(keys),
            repacking);

    if (binds && build instanceof QueryStageExec) {
      source.bind(build);
    } else if (binds && !(build instanceof LarderJoinKeysExec) && uses(probe, source)) {
      build = new LarderJoinKeysExec(build, source);
    }
    return join.withNewChildren(
        Scala.seq((buildsLeft ? Stream.of(build, probe) : Stream.of(probe, build)).toList()));
  }

  private static boolean uses(SparkPlan plan, BuildSideLink source) {
    return plan.exists(node -> node instanceof LarderScan scan && scan.state().uses(source));
  }
}
