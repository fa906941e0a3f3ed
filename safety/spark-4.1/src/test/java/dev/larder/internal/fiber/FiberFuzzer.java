package dev.larder.internal.fiber;

import static org.junit.Assert.assertNotNull;

import dev.larder.internal.filter.BlockFilter;
import dev.larder.internal.filter.BytesTests;
import dev.larder.internal.filter.Condition;
import dev.larder.internal.filter.LongRange;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A fiber whose checksums are right, filtered and decoded. The first byte gives its type. */
public final class FiberFuzzer {
  private static final int ROWS = 300;
  private static final List<MemoryFiber> FIBERS =
      Stream.of(ValueKind.values())
          .map(kind -> MemoryFiber.random(kind, ROWS, new Random(1)))
          .toList();

  private FiberFuzzer() {}

  public static List<byte[]> seeds() {
    Random random = new Random(1);
    return IntStream.range(0, 40)
        .mapToObj(
            i -> {
              byte[] bytes = MemoryFiber.random(ValueKind.values()[i % 2], ROWS, random).bytes;
              return ByteBuffer.allocate(1 + bytes.length).put((byte) i).put(bytes).array();
            })
        .toList();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length == 0) {
      return;
    }
    MemoryFiber fiber = FIBERS.get(input[0] & 1);
    fiber.bytes = Arrays.copyOfRange(input, 1, input.length);
    Condition condition =
        fiber.kind == ValueKind.LONG
            ? Condition.of(0, LongRange.above(input[0]))
            : Condition.of(0, BytesTests.contains(new byte[] {'1'}));
    try {
      Blocks[] columns = {fiber.open()};
      Selection selection = new Selection();
      new BlockFilter(List.of(), List.of(condition)).select(columns, 0, ROWS, selection);
      for (Selection rows : Arrays.asList(selection, null)) {
        Values values = new Values(fiber.kind);
        columns[0].chunk(0, 0).decode(rows, values);
        for (int i = 0; i < values.count && fiber.kind == ValueKind.BYTES; i++) {
          Objects.checkFromIndexSize(values.starts[i], values.lengths[i], values.data.length);
        }
      }
    } catch (FiberException refused) {
      assertNotNull(refused.getMessage());
    }
  }
}
