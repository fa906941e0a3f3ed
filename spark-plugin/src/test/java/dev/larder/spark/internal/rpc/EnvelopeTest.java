package dev.larder.spark.internal.rpc;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.util.List;
import java.util.Map;
import org.junit.Test;

/** Messages travel in the JDK's classes alone, and are told apart by their tags. */
public class EnvelopeTest {
  @Test
  public void everyKindOfMessageArrivesAsItWasSent() {
    List<Message> messages =
        List.of(
            new Message.Hello("1", "host", "/cache", null),
            new Message.Located("1", "/cache", "0"),
            new Message.Counters("1", "host", Map.of("hits", 3L), true),
            new Message.FillsPending("1", true),
            new Message.ShowTables(List.of("/a")),
            new Message.EvictPaths(List.of("/a")));
    assertEquals(Message.class.getPermittedSubclasses().length, messages.size());
    for (Message message : messages) {
      byte[] bytes = org.apache.spark.util.Utils.serialize(Envelope.wrap(message));
      Object arrived =
          org.apache.spark.util.Utils.deserialize(bytes, ClassLoader.getPlatformClassLoader());
      assertEquals(message, Envelope.unwrap(arrived));
    }
  }

  @Test
  public void anUnknownMessageIsRefusedByName() {
    for (Object envelope : List.of(List.of("Goodbye", "1"), List.of(), "Hello")) {
      assertEquals(
          "Larder does not know the message " + envelope,
          assertThrows(IllegalArgumentException.class, () -> Envelope.unwrap(envelope))
              .getMessage());
    }
  }
}
