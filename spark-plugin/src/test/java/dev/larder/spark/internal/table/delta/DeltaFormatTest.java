package dev.larder.spark.internal.table.delta;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;

import java.util.List;
import org.junit.Test;

/** Which releases of Delta are read through the cache. */
public class DeltaFormatTest {
  @Test
  public void anUnknownReleaseIsNamed() {
    for (String known : List.of("3.3.0", "3.3.3", "4.0.0rc1", "4.10.2")) {
      assertNull(DeltaFormat.whyUnknown(known));
    }
    for (String unknown : List.of("3.2.1", "3.30.0", "5.0.0", "")) {
      assertEquals(
          "Larder knows Delta 3.3 and 4.x, and this is Delta " + unknown,
          DeltaFormat.whyUnknown(unknown));
    }
  }
}
