package dev.larder.internal.minicluster;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.security.token.delegation.DelegationTokenIdentifier;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.hdfs.server.namenode.NameNodeAdapter;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;

/**
 * Lets a test decide when the NameNode's delegation tokens expire, are renewed and are cancelled.
 * Short lifetimes would do that too, but by a clock that a busy machine cannot keep up with.
 */
final class DelegationTokens {
  private final NameNode nameNode;

  DelegationTokens(NameNode nameNode) {
    this.nameNode = nameNode;
  }

  /**
   * Applies {@code count}, {@code expire}, {@code renew} or {@code cancel} to a user's tokens, or
   * {@code cancel-oldest} to the first of them. Returns how many the user had.
   */
  int apply(String action, String user) throws IOException, IllegalAccessException {
    Map<?, ?> current =
        (Map<?, ?>)
            FieldUtils.readField(
                NameNodeAdapter.getDtSecretManager(nameNode.getNamesystem()),
                "currentTokens",
                true);
    List<DelegationTokenIdentifier> ids = new ArrayList<>();
    for (Object key : current.keySet()) {
      if (key instanceof DelegationTokenIdentifier id
          && id.getUser().getShortUserName().equals(user)) {
        ids.add(id);
      }
    }
    ids.sort(Comparator.comparingInt(DelegationTokenIdentifier::getSequenceNumber));
    for (DelegationTokenIdentifier id : action.equals("cancel-oldest") ? ids.subList(0, 1) : ids) {
      Object state = current.get(id);
      byte[] password = (byte[]) FieldUtils.readField(state, "password", true);
      Token<DelegationTokenIdentifier> token =
          new Token<>(id.getBytes(), password, id.getKind(), new Text());
      // This process is logged in as the ResourceManager, which is the tokens' renewer.
      switch (action) {
        case "count" -> {}
        case "expire" -> FieldUtils.writeField(state, "renewDate", id.getIssueDate(), true);
        case "renew" -> nameNode.getRpcServer().renewDelegationToken(token);
        case "cancel", "cancel-oldest" -> nameNode.getRpcServer().cancelDelegationToken(token);
        default -> throw new IllegalArgumentException("There is no action '" + action + "'");
      }
    }
    return ids.size();
  }
}
