import { Module } from '@nestjs/common';
import { AppController } from './app.controller';
import { Prices } from './prices';

@Module({ controllers: [AppController], providers: [Prices] })
export class AppModule {}
