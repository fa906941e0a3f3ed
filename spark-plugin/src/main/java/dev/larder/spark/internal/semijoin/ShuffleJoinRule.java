package dev.larder.spark.internal.semijoin;

import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import java.util.IdentityHashMap;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds the filters and checks of shuffle joins to a plan, before its scans are replaced. */
public final class ShuffleJoinRule extends Rule<SparkPlan> {
  private static final Logger LOG = LoggerFactory.getLogger(ShuffleJoinRule.class);

  /** Null if Larder does not run in the session's application. */
  private final @Nullable LarderDriver driver;

  private final boolean isAdaptive;

  private ShuffleJoinRule(@Nullable LarderDriver driver, boolean isAdaptive) {
    this.driver = driver;
    this.isAdaptive = isAdaptive;
  }

  /** The rule for an adaptive plan, which makes the same edits each time that Spark plans again. */
  public static ShuffleJoinRule adaptive(@Nullable LarderDriver driver) {
    return new ShuffleJoinRule(driver, true);
  }

  /** The rule for a plan that is made once. In an adaptive plan's stage it finds nothing to do. */
  public static ShuffleJoinRule fixed(@Nullable LarderDriver driver) {
    return new ShuffleJoinRule(driver, false);
  }

  static boolean isOn(SQLConf conf) {
    SettingValues settings = SessionSettings.of(conf);
    return settings.get(SparkSettings.ENABLED)
        && settings.get(SparkSettings.JOIN_FILTERS)
        && settings.get(SparkSettings.COMPUTE);
  }

  @Override
  public SparkPlan apply(SparkPlan plan) {
    if (driver == null) {
      return plan;
    }
    try {
      // Edits that have begun go on whatever the settings now say, or a filter would lack its
      // check.
      if (isAdaptive && hasScan(plan, scan -> ScanEdits.keptFor(scan) != null)) {
        return new PlanEditor(ScanEdits::keptFor).apply(plan);
      } else if (!plan.exists(node -> node instanceof ShuffledJoin)
          || plan.exists(node -> node instanceof QueryStageExec)
          || hasScan(plan, PlanEditor::hasEdited)
          || !isOn(conf())
          || !driver.serves(conf())) {
        return plan;
      }
      IdentityHashMap<SparkPlan, ScanEdits> edits = JoinFinder.editsOf(plan, driver, conf());
      SparkPlan edited = edits.isEmpty() ? plan : new PlanEditor(edits::get).apply(plan);
      if (isAdaptive) {
        edits.forEach((scan, own) -> own.keepFor(scan));
      }
      return edited;
    } catch (Throwable e) {
      LOG.warn("Larder leaves a query's shuffle joins to Spark, as it could not plan them", e);
      return plan;
    }
  }

  private static boolean hasScan(SparkPlan plan, Predicate<SparkPlan> test) {
    return plan.exists(node -> JoinedScan.isScan(node) && test.test(node));
  }
}
