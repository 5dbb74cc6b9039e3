<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>allocation</artifactId>
  <description>What all solvers share: region, checker, order of plans, fallback.</description>

  <properties>
    <test.methods>concurrent</test.methods>
  </properties>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>platform.api</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The test kit, for the tests of the solvers. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <includes>
                <include>retile/allocation/kit/**</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
