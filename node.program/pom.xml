<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>node.program</artifactId>
  <description>Runs programs as nodes, and checks the health of nodes.</description>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>platform.api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>../clients/python</directory>
        <targetPath>retile/program/socket</targetPath>
        <includes>
          <include>retile.py</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
