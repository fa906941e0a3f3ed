package dev.larder.safety.inputs;

import dev.larder.spark.testing.Hooks;
import net.bytebuddy.asm.Advice;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Repartition;
import org.apache.spark.sql.catalyst.plans.logical.ResolvedHint;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.datasources.InsertIntoHadoopFsRelationCommand;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.jspecify.annotations.Nullable;

/**
 * Makes the queries of Spark's suites read Parquet files where they would read rows in memory.
 *
 * <p>A plan is rewritten just after Spark has looked it up among the results of CACHE TABLE. So the
 * analyzer and that lookup see the test's own plan, and the optimizer sees only the files.
 */
public final class FileInputs {
  private static volatile @Nullable FileScans scans;

  private FileInputs() {}

  public static void install() {
    Hooks.install(OnPlan.class, CacheManager.class.getName(), "useCachedData");
  }

  /** Says whether plans are rewritten from now on. */
  public static void setEnabled(boolean enabled) {
    scans = enabled ? new FileScans() : null;
  }

  public static LogicalPlan rewrite(LogicalPlan plan) {
    FileScans current = scans;
    if (current == null) {
      return plan;
    } else if (plan instanceof InsertIntoHadoopFsRelationCommand) {
      return plan.mapChildren(FileInputs::gathered);
    } else if (plan instanceof Command) {
      return plan;
    }
    return gathered(LiteralColumns.apply(plan, current).transformUpWithSubqueries(current));
  }

  /**
   * Kernels run filters, projections and joins only below an aggregate, a top N or an exchange. A
   * query that has nothing else gets an exchange, which gathers its rows in one partition.
   */
  private static LogicalPlan gathered(LogicalPlan query) {
    return query.exists(node -> !streams(node)) ? query : new Repartition(1, true, query);
  }

  private static boolean streams(LogicalPlan node) {
    return node instanceof LogicalRelation
        || node instanceof Project
        || node instanceof Filter
        || node instanceof Join
        || node instanceof SubqueryAlias
        || node instanceof View
        || node instanceof ResolvedHint;
  }

  static final class OnPlan {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) LogicalPlan plan) {
      plan = rewrite(plan);
    }
  }
}
