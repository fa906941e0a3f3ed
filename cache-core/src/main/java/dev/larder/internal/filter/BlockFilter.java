package dev.larder.internal.filter;

import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberException;
import dev.larder.internal.fiber.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a scan's conditions to one block after another, and adapts their order. Every so often it
 * tries each condition alone on a whole block. Until the next trial it runs them in the order that
 * removes rows most cheaply, and leaves out the optional ones that remove too few to pay;
 * statistics are consulted for all of them, always. Belongs to one task.
 */
public final class BlockFilter {
  private static final int BLOCKS_BETWEEN_TRIALS = 64;

  /** The cost of passing a row on to Spark, in units of one comparison here. */
  private static final double ROW_COST = 10;

  private final Step[] steps;
  private final Selection trial = new Selection();
  private int untilTrial;

  /** A filter that always applies the required conditions whose columns are available. */
  public BlockFilter(List<Condition> required, List<Condition> optional) {
    Scratch scratch = new Scratch();
    steps =
        Stream.concat(
                mergeRanges(required).stream().map(each -> new Step(each.matcher(scratch), true)),
                mergeRanges(optional).stream().map(each -> new Step(each.matcher(scratch), false)))
            .toArray(Step[]::new);
  }

  /** Whether statistics allow that a block has a row that passes. Columns may be missing. */
  public boolean mayPass(@Nullable Blocks[] columns, int block) {
    for (Step step : steps) {
      step.verdict = step.matcher.judge(columns, block);
      if (step.verdict == Verdict.NONE) {
        return false;
      }
    }
    return true;
  }

  /** Selects at least those of a block's rows that pass every condition. */
  public void select(@Nullable Blocks[] columns, int block, int rows, Selection selection) {
    selection.selectAll(rows);
    narrow(columns, block, rows, selection);
  }

  /** Keeps at least those of the selected rows that pass every condition. */
  public void narrow(@Nullable Blocks[] columns, int block, int rows, Selection selection) {
    if (!mayPass(columns, block)) {
      selection.keep(0);
      return;
    }
    try {
      if (--untilTrial < 0) {
        tryEach(columns, block, rows);
      }
      for (int i = 0; i < steps.length && selection.count() > 0; i++) {
        if (steps[i].verdict == Verdict.SOME
            && (steps[i].isRequired || steps[i].costPerRemoval < ROW_COST)) {
          steps[i].matcher.narrow(columns, block, selection);
        }
      }
    } catch (ArrayIndexOutOfBoundsException e) {
      throw FiberException.badCode(e);
    }
  }

  private void tryEach(@Nullable Blocks[] columns, int block, int rows) {
    for (Step step : steps) {
      // A block that passes whole says nothing about those where the step would have work to do.
      if (step.verdict == Verdict.SOME && step.matcher.canTest(columns)) {
        trial.selectAll(rows);
        step.matcher.narrow(columns, block, trial);
        step.observe(1 - (double) trial.count() / rows);
      }
    }
    Arrays.sort(steps, Comparator.comparingDouble(step -> step.costPerRemoval));
    untilTrial = BLOCKS_BETWEEN_TRIALS;
  }

  /** Merges each stream's ranges, since the halves of a BETWEEN may remove little separately. */
  private static List<Condition> mergeRanges(List<Condition> conditions) {
    List<Condition> merged = new ArrayList<>();
    Map<RowStream, LongRange> ranges = new LinkedHashMap<>();
    for (Condition condition : conditions) {
      if (condition instanceof Condition.OnLongs
          && ((Condition.OnLongs) condition).test instanceof LongRange) {
        Condition.OnLongs range = (Condition.OnLongs) condition;
        ranges.merge(range.stream, (LongRange) range.test, LongRange::intersect);
      } else {
        merged.add(condition);
      }
    }
    ranges.forEach((stream, range) -> merged.add(new Condition.OnLongs(stream, range)));
    return merged;
  }

  private static final class Step {
    final Matcher matcher;
    final boolean isRequired;
    Verdict verdict = Verdict.SOME;
    double costPerRemoval;

    /** The share of rows that it removes, averaged over recent trials; negative before any. */
    private double removes = -1;

    Step(Matcher matcher, boolean isRequired) {
      this.matcher = matcher;
      this.isRequired = isRequired;
    }

    void observe(double removed) {
      removes = removes < 0 ? removed : (removes + removed) / 2;
      costPerRemoval = matcher.cost() / removes;
    }
  }
}
