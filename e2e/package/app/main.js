import { FabricImage, StaticCanvas } from 'fabric';
import { applyFiltersAsync, GaussianBlur, getDefaultPool } from 'fabric-gaussian-blur';
import { expose } from './expose.js';

expose({ FabricImage, StaticCanvas }, { applyFiltersAsync, GaussianBlur, getDefaultPool });
