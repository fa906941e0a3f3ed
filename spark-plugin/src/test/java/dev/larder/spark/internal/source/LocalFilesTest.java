package dev.larder.spark.internal.source;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.Test;

/** How the version of a file on one of the machine's mounts is found. */
public class LocalFilesTest {
  private static final int IN_NONBLOCK = 0x800;
  private static final int IN_OPEN = 0x20;

  /** The kernel's notices of what is done to a file. */
  public interface Inotify extends Library {
    int init(int flags);

    int watch(int descriptor, String path, int events);

    int read(int descriptor, byte[] into, long bytes);

    int close(int descriptor);
  }

  @Test
  public void theFileIsOpenedSoThatNfsAsksItsServer() throws IOException {
    Map<String, String> names = Map.of("init", "inotify_init1", "watch", "inotify_add_watch");
    FunctionMapper mapper =
        (library, method) -> names.getOrDefault(method.getName(), method.getName());
    Inotify kernel =
        Native.load("c", Inotify.class, Map.of(Library.OPTION_FUNCTION_MAPPER, mapper));
    Path file = Files.writeString(LocalSpark.newFolder().resolve("data"), "x");
    Twins.settle();
    int notices = kernel.init(IN_NONBLOCK);
    try {
      assertTrue(kernel.watch(notices, file.toString(), IN_OPEN) >= 0);
      assertEquals(-1, kernel.read(notices, new byte[64], 64));
      assertEquals(1, LocalFiles.versionOf(file).length());
      assertTrue(kernel.read(notices, new byte[64], 64) > 0);
    } finally {
      kernel.close(notices);
    }
  }
}
