package dev.larder.internal.filter;

import static dev.larder.internal.fiber.MemoryFiber.utf8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.internal.fiber.MemoryFiber;
import dev.larder.internal.fiber.Selection;
import dev.larder.internal.fiber.ValueKind;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Test;

/** Conditions on encoded blocks agree with plain tests of the values. */
public class ConditionTest {
  private static final int ROWS = 9000;

  private final Random random = new Random(1);
  private List<MemoryFiber> fibers;

  /** A condition, and the same thing said of a row. */
  private static final class Case {
    final Condition condition;
    final IntPredicate passes;

    Case(Condition condition, IntPredicate passes) {
      this.condition = condition;
      this.passes = passes;
    }
  }

  @Test
  public void randomConditionsSelectExactlyTheirRows() {
    for (int round = 0; round < 150; round++) {
      fibers =
          List.of(
              MemoryFiber.random(ValueKind.LONG, ROWS, random),
              MemoryFiber.random(ValueKind.BYTES, ROWS, random));
      for (int i = 0; i < 10; i++) {
        check(randomCase(2), "round " + round);
      }
    }
  }

  @Test
  public void theMostSelectiveConditionRunsFirstAndAWeakOneNotAtAll() {
    List<Object> values =
        IntStream.range(0, 50 * 4096)
            .mapToObj(row -> (Object) (row % 100L))
            .collect(Collectors.toList());
    Blocks[] columns = {new MemoryFiber(ValueKind.LONG, values).open()};
    Counting weak = new Counting(new LongRange(0, 97));
    Counting half = new Counting(new LongRange(0, 49));
    Counting strong = new Counting(new LongRange(7, 7));
    BlockFilter filter =
        new BlockFilter(
            List.of(),
            List.of(Condition.of(0, weak), Condition.of(0, half), Condition.of(0, strong)));
    Selection selection = new Selection();
    for (int block = 0; block < 50; block++) {
      filter.select(columns, block, 4096, selection);
    }
    assertEquals("only its trial", 4096, weak.tested);
    assertEquals("its trial, and what the strong one left", 4096 + 2048, half.tested);
  }

  private void check(Case tested, String label) {
    Blocks[] columns = {fibers.get(0).open(), fibers.get(1).open()};
    Matcher matcher = tested.condition.matcher(new Scratch());
    Selection selection = new Selection();
    for (int block = 0; block < FiberFormat.blockCount(ROWS); block++) {
      int first = block * FiberFormat.BLOCK_ROWS;
      int rows = FiberFormat.rowsInBlock(ROWS, block);
      int[] expected =
          IntStream.range(0, rows).filter(row -> tested.passes.test(first + row)).toArray();
      Verdict verdict = matcher.judge(columns, block);
      assertTrue(
          label, verdict == Verdict.SOME || expected.length == (verdict == Verdict.ALL ? rows : 0));
      selection.selectAll(rows);
      matcher.narrow(columns, block, selection);
      assertTrue(
          label,
          Arrays.equals(
              expected, IntStream.range(0, selection.count()).map(selection::row).toArray()));
    }
  }

  private Case randomCase(int depth) {
    int choice = random.nextInt(depth == 0 ? 5 : 7);
    if (choice == 0) {
      int column = random.nextInt(2);
      boolean wanted = random.nextBoolean();
      return new Case(
          Condition.nullIs(column, wanted), row -> (value(column, row) == null) == wanted);
    } else if (choice < 5) {
      return choice < 3 ? longCase() : bytesCase();
    }
    Case a = randomCase(depth - 1);
    Case b = randomCase(depth - 1);
    return choice == 5
        ? new Case(Condition.allOf(List.of(a.condition, b.condition)), a.passes.and(b.passes))
        : new Case(Condition.anyOf(List.of(a.condition, b.condition)), a.passes.or(b.passes));
  }

  private Case longCase() {
    long[] picks =
        IntStream.range(0, 2 + random.nextInt(2) * 300)
            .mapToLong(i -> (Long) pick(0, 5L) + random.nextInt(2))
            .toArray();
    Set<Long> members = Arrays.stream(picks).boxed().collect(Collectors.toSet());
    boolean range = random.nextBoolean();
    LongTest test = range ? new LongRange(picks[0], picks[1]) : LongSets.of(picks, picks.length);
    Predicate<Long> plain = range ? v -> v >= picks[0] && v <= picks[1] : members::contains;
    boolean wanted = random.nextBoolean();
    return new Case(
        Condition.of(0, wanted ? test : new LongComplement(test)),
        row -> value(0, row) != null && plain.test((Long) value(0, row)) == wanted);
  }

  private Case bytesCase() {
    String text = (String) pick(1, "x");
    int cut = random.nextInt(text.length() + 1);
    String head = text.substring(0, cut);
    String tail = text.substring(cut);
    List<Object> members =
        IntStream.range(0, 1 + random.nextInt(20))
            .mapToObj(i -> pick(1, "y"))
            .collect(Collectors.toList());
    List<BytesTest> tests =
        List.of(
            BytesTests.above(utf8(text), true),
            BytesTests.above(utf8(head), false),
            BytesTests.below(utf8(text), true),
            BytesTests.startsWith(utf8(head)),
            BytesTests.endsWith(utf8(tail)),
            BytesTests.not(BytesTests.contains(utf8(tail))),
            BytesTests.anyOf(members.stream().map(MemoryFiber::utf8).collect(Collectors.toList())));
    List<Predicate<String>> plain =
        List.of(
            v -> v.compareTo(text) >= 0,
            v -> v.compareTo(head) > 0,
            v -> v.compareTo(text) <= 0,
            v -> v.startsWith(head),
            v -> v.endsWith(tail),
            v -> !v.contains(tail),
            members::contains);
    int which = random.nextInt(tests.size());
    return new Case(
        Condition.of(1, tests.get(which)),
        row -> value(1, row) != null && plain.get(which).test((String) value(1, row)));
  }

  private Object pick(int column, Object otherwise) {
    Object value = value(column, random.nextInt(ROWS));
    return value == null ? otherwise : value;
  }

  private Object value(int column, int row) {
    return fibers.get(column).values.get(row);
  }

  private static final class Counting implements LongTest {
    private final LongTest test;
    long tested;

    Counting(LongTest test) {
      this.test = test;
    }

    @Override
    public Verdict judge(long min, long max) {
      return test.judge(min, max);
    }

    @Override
    public int select(long[] values, int count, int[] positions) {
      tested += count;
      return test.select(values, count, positions);
    }
  }
}
