import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

public class WriteReadings {
  public static void main(String[] args) throws IOException {
    int count = 1000;
    ByteBuffer buffer = ByteBuffer.allocate(count * Reading.SIZE);
    Reading reading = new Reading();
    for (int i = 1; i <= count; i++) {
      reading.id = i;
      reading.sensor = "sensor-" + i;
      reading.celsius = i / 4.0;
      Reading.serialize(buffer, reading);
    }
    Files.write(Path.of(args[0]), buffer.array());
    System.out.println("Java wrote " + count + " readings of " + Reading.SIZE + " bytes.");
  }
}
