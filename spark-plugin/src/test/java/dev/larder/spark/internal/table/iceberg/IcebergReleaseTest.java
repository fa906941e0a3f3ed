package dev.larder.spark.internal.table.iceberg;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import java.util.List;
import org.junit.Test;

/** Which releases of Iceberg are read through the cache. */
public class IcebergReleaseTest {
  @Test
  public void anUnknownReleaseIsNamed() {
    for (String known : List.of("1.10.0", "1.12.1", "1.13.0-SNAPSHOT", "1.10.0-vendor.1")) {
      assertNull(new IcebergRelease(known).whyUnknown());
    }
    for (String unknown : List.of("1.9.2", "0.14.1", "2.10.0", "unknown")) {
      assertSays(new IcebergRelease(unknown).whyUnknown(), "this is Iceberg " + unknown);
    }
  }

  @Test
  public void equalityDeletesOnSeveralFieldsNeedTheirFix() {
    assertFalse(new IcebergRelease("1.10.1").ordersEqualityFields());
    assertTrue(new IcebergRelease("1.10.2").ordersEqualityFields());
    assertTrue(new IcebergRelease("1.11.0").ordersEqualityFields());
  }
}
