package dev.larder.internal.host;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.junit.Test;

/** The default folder and size on various machines. */
public class DefaultsTest {
  private static final long GIB = 1L << 30;
  private static final Path SHM = Path.of("/dev/shm");
  private static final Path TEMP = Path.of("/scratch");

  private static Defaults on(long memory, boolean rationed, long shm) {
    return new Defaults(
        new Machine() {
          @Override
          public long memoryBytes() {
            return memory;
          }

          @Override
          public Confinement confinement() {
            return rationed ? Confinement.MEMORY_LIMIT : Confinement.NONE;
          }

          @Override
          public List<Path> temporaryFolders() {
            return List.of(TEMP);
          }

          @Override
          public boolean isEphemeral(Path folder) {
            return true;
          }

          @Override
          public boolean isInMemory(Path folder) {
            return folder.equals(SHM);
          }

          @Override
          public long fileSystemBytes(Path folder) {
            return folder.equals(SHM) ? shm : 100 * GIB;
          }
        });
  }

  @Test
  public void aRoomyMachineGivesAnEighthOfItsMemory() throws IOException {
    Defaults defaults = on(64 * GIB, false, 32 * GIB);
    assertEquals(SHM, defaults.folder(OptionalLong.empty()));
    assertEquals(8 * GIB, defaults.capacityBytes(SHM));
  }

  @Test
  public void theDiskServesWhereMemoryIsScarceOrRationed() throws IOException {
    assertEquals(TEMP, on(4 * GIB, false, 2 * GIB).folder(OptionalLong.empty()));
    assertEquals(TEMP, on(64 * GIB, false, 64 << 20).folder(OptionalLong.empty()));
    assertEquals(TEMP, on(64 * GIB, true, 32 * GIB).folder(OptionalLong.empty()));
    assertEquals(TEMP, on(64 * GIB, false, 32 * GIB).folder(OptionalLong.of(20 * GIB)));
    assertEquals(10 * GIB, on(4 * GIB, false, 2 * GIB).capacityBytes(TEMP));
  }
}
