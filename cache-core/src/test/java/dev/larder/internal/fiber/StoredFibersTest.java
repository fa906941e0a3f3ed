package dev.larder.internal.fiber;

import static dev.larder.internal.fiber.ValueKind.BYTES;
import static dev.larder.internal.fiber.ValueKind.LONG;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.filter.BlockFilter;
import dev.larder.internal.filter.BytesTests;
import dev.larder.internal.filter.Condition;
import dev.larder.internal.filter.LongRange;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.Test;

/**
 * Fibers of every released version are read and filtered. Each sample holds the same struct, whose
 * last field is an array. The files in {@code stored-fibers} must never be made again.
 */
public class StoredFibersTest {
  static final int ROWS = 600;
  static final List<ValueKind> STREAMS = List.of(LONG, LONG, LONG, BYTES, BYTES, LONG, LONG);

  /** The values that the samples' streams have for a row. */
  static List<Object> valuesOf(int stream, int row) {
    if (isNull(row)) {
      return Collections.nCopies(stream == 6 ? 0 : 1, null);
    }
    List<Object> fields =
        List.of(
            0L,
            row / 50 * 1000L,
            FloatOrder.ofDouble(row * 7919 % 100_003 / 100.0),
            "kind " + row % 3,
            "https://example.org/items/" + row * 31 + (row == 333 ? "¿" : ""),
            2L,
            (long) row);
    return Collections.nCopies(stream == 6 ? 2 : 1, fields.get(stream));
  }

  @Test
  public void versionOneIsReadAndItsFieldsAreFilteredWithoutStatistics() throws IOException {
    FiberReader fiber = check(1);
    assertNull(fiber.statistics(0).ofStream(1));
    assertTrue(mayPass(fiber, Condition.of(0, 1, LongRange.above(11_000))));
  }

  @Test
  public void versionTwoIsReadAndItsFieldsHaveStatistics() throws IOException {
    FiberReader fiber = check(2);
    assertTrue(fiber.chunk(0, 4).hasSymbols());
    assertNull(fiber.statistics(0).ofStream(6));
    assertTrue(mayPass(fiber, Condition.of(0, 1, LongRange.above(10_999))));
    assertFalse(mayPass(fiber, Condition.of(0, 1, LongRange.above(11_000))));
    assertFalse(mayPass(fiber, Condition.of(0, 3, BytesTests.startsWith(new byte[] {'l'}))));
  }

  private static FiberReader check(int version) throws IOException {
    byte[] bytes;
    try (InputStream in =
        StoredFibersTest.class.getResourceAsStream("/stored-fibers/version-" + version)) {
      bytes = in.readAllBytes();
    }
    assertEquals(version, bytes[bytes.length - Integer.BYTES]);
    FiberReader fiber = MemoryFiber.open(bytes, STREAMS, ROWS);
    for (int stream = 0; stream < STREAMS.size(); stream++) {
      List<Object> expected = new ArrayList<>();
      for (int row = 0; row < ROWS; row++) {
        expected.addAll(valuesOf(stream, row));
      }
      Values values = new Values(STREAMS.get(stream));
      fiber.chunk(0, stream).decode(null, values);
      assertArrayEquals(
          expected.toArray(),
          IntStream.range(0, values.count).mapToObj(i -> MemoryFiber.valueAt(values, i)).toArray());
    }
    assertSelects(fiber, StoredFibersTest::isNull, Condition.nullIs(0, 3, true));
    assertSelects(
        fiber, row -> row == 333, Condition.of(0, 4, BytesTests.contains(MemoryFiber.utf8("3¿"))));
    assertSelects(
        fiber,
        row -> !isNull(row) && row >= 550 && row * 7919 % 100_003 < 50_000,
        Condition.of(0, 1, LongRange.above(10_000)),
        Condition.of(0, 2, LongRange.below(FloatOrder.ofDouble(500))));
    assertThrows(
        FiberException.class,
        () -> assertSelects(fiber, row -> false, Condition.nullIs(0, 6, true)));
    return fiber;
  }

  private static boolean isNull(int row) {
    return row % 41 == 0;
  }

  private static boolean mayPass(FiberReader fiber, Condition condition) {
    return new BlockFilter(List.of(), List.of(condition)).mayPass(new Blocks[] {fiber}, 0);
  }

  private static void assertSelects(FiberReader fiber, IntPredicate rows, Condition... conditions) {
    Selection selection = new Selection();
    new BlockFilter(List.of(conditions), List.of())
        .select(new Blocks[] {fiber}, 0, ROWS, selection);
    assertArrayEquals(
        IntStream.range(0, ROWS).filter(rows).toArray(),
        IntStream.range(0, selection.count()).map(selection::row).toArray());
  }
}
