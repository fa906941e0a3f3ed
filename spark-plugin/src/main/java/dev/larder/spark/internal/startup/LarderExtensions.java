package dev.larder.spark.internal.startup;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.ScanRule;
import dev.larder.spark.internal.semijoin.HoldRule;
import dev.larder.spark.internal.semijoin.LarderHeldExec;
import dev.larder.spark.internal.semijoin.RepeatedScans;
import dev.larder.spark.internal.semijoin.ShuffleJoinRule;
import dev.larder.spark.internal.sql.LarderParser;
import dev.larder.spark.internal.sql.SetWarnings;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.SparkPlan;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/**
 * Adds Larder's parser and its planning rules to each session. The rules come after all of Spark's
 * planning. A session of an application in which Larder does not run is left as it is.
 */
public final class LarderExtensions extends AbstractFunction1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectParser(
        (session, next) -> {
          LarderDriver driver = RunningDriver.of(session.sparkContext());
          return driver == null ? next : new LarderParser(next, driver);
        });
    extensions.injectPostHocResolutionRule(
        session -> new SetWarnings(RunningDriver.of(session.sparkContext())));
    extensions.injectPlannerStrategy(
        session -> new RepeatedScans(RunningDriver.of(session.sparkContext())));
    extensions.injectQueryStagePrepRule(
        session -> ShuffleJoinRule.adaptive(RunningDriver.of(session.sparkContext())));
    extensions.injectQueryStagePrepRule(
        session -> ScanRule.beforeStages(RunningDriver.of(session.sparkContext())));
    extensions.injectQueryStagePrepRule(session -> new HoldRule());
    extensions.injectColumnar(session -> beforeTransitions(new LarderHeldExec.Release()));
    extensions.injectColumnar(
        session ->
            beforeTransitions(ShuffleJoinRule.fixed(RunningDriver.of(session.sparkContext()))));
    extensions.injectColumnar(
        session ->
            beforeTransitions(ScanRule.beforeRunning(RunningDriver.of(session.sparkContext()))));
    return BoxedUnit.UNIT;
  }

  private static ColumnarRule beforeTransitions(Rule<SparkPlan> rule) {
    return new ColumnarRule() {
      @Override
      public Rule<SparkPlan> preColumnarTransitions() {
        return rule;
      }
    };
  }
}
