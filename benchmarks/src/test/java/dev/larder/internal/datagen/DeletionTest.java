package dev.larder.internal.datagen;

import static org.junit.Assert.assertThrows;

import java.io.IOException;
import org.junit.Test;

/** A table whose rows went in any other way must not be measured as one with deletion vectors. */
public class DeletionTest {
  @Test
  public void onlyADeleteByVectorsIsAccepted() throws IOException {
    new Deletion(8, 0).requireVectors("t", 100);
    new Deletion(0, 0).requireVectors("t", 0);
    assertThrows(IOException.class, () -> new Deletion(7, 1).requireVectors("t", 100));
    assertThrows(IOException.class, () -> new Deletion(0, 0).requireVectors("t", 100));
  }
}
